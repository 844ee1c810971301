package source_test

import (
	"fmt"
	"log"
	"testing/fstest"

	"github.com/lockstep/lockstep/internal/kernel/tokens"
	"github.com/lockstep/lockstep/lanes/source"
)

func Example() {
	files := fstest.MapFS{"model.go": {Data: []byte("package model\n\nconst servers = 2\n")}}
	source.Embed("example.com/model", files)

	use := source.Use{Path: "example.com/model", Files: []string{"model.go"}}
	var err error
	if use.Tokens, err = tokens.Digest(files, use.Files); err != nil {
		log.Fatal(err)
	}
	files["model.go"].Data = []byte("package model\n\nconst servers = 2 // at the desk\n")
	fmt.Println(use.Current())

	files["model.go"].Data = []byte("package model\n\nconst servers = 3\n")
	fmt.Println(use.Current())
	// Output:
	// true
	// false
}
