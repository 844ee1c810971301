package unify_test

import (
	"fmt"
	"log"
	"path/filepath"

	"github.com/lockstep/lockstep/gen/unify"
)

func Example() {
	output, err := unify.Generate("../../examples/lindley", unify.Options{}, ".")
	if err != nil {
		log.Fatal(err)
	}
	for _, note := range output.Costliest() {
		fmt.Printf("%s:%d\n", filepath.Base(note.Pos.Filename), note.Pos.Line)
	}
	// Output: queue.go:24
}
