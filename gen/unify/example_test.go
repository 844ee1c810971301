package unify_test

import (
	"fmt"
	"log"
	"path/filepath"

	"github.com/lockstep/lockstep/gen/unify"
)

func Example() {
	output, err := unify.Generate("../../bench", unify.Options{}, ".")
	if err != nil {
		log.Fatal(err)
	}
	for _, note := range output.Explain() {
		fmt.Printf("%s: %s\n", filepath.Base(note.Pos.Filename), note.Msg)
	}
	// Output: unified.go: divergent loop: it repeats until the last lane of a vector is done
}
