package source_test

import (
	"fmt"
	"log"
	"testing/fstest"

	"github.com/lockstep/lockstep/lanes/source"
)

func Example() {
	files := fstest.MapFS{"model.go": {Data: []byte("package model\n\nconst servers = 2\n")}}
	source.Register("example.com/model", files)

	use := source.Use{Path: "example.com/model", Files: []string{"model.go"}}
	var err error
	if use.Digest, err = use.Sum(files); err != nil {
		log.Fatal(err)
	}
	fmt.Println(use.Current())

	files["model.go"].Data = []byte("package model\n\nconst servers = 3\n")
	fmt.Println(use.Current())
	// Output:
	// true
	// false
}
