package source_test

import (
	"testing"
	"testing/fstest"

	"github.com/lockstep/lockstep/internal/kernel/tokens"
	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/lanes/source"
)

func TestCodeAndSourceFilesOfTheFirstRelease(t *testing.T) {
	const path = "example.com/released"
	files := fstest.MapFS{"model.go": {Data: []byte("package model\n\nvar x = max(1, 2)\n")}}
	old := source.Use{Path: path, Files: []string{"model.go"}, Names: []string{"max"}}
	recent := old
	var err error
	old.Digest, err = old.Sum(files)
	testkit.Must(t, err)
	recent.Tokens, err = tokens.Digest(files, recent.Files)
	testkit.Must(t, err)

	source.Embed(path, files)
	if old.Current() {
		t.Error("old code trusts a package that embeds only some of its files")
	}
	source.Register(path, files)
	if !old.Current() || !recent.Current() {
		t.Error("an unchanged package is stale")
	}
	files["max.go"] = &fstest.MapFile{Data: []byte("package model\n\nfunc max(x, y int) int { return x }\n")}
	if old.Current() || recent.Current() {
		t.Error("a function that hides max goes unnoticed")
	}
}
