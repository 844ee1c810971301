package main

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"
)

func TestCommittedFilesAreCurrent(t *testing.T) {
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	fresh := t.TempDir()
	for _, dir := range []string{outputDirs.Code, outputDirs.Frames} {
		must(os.MkdirAll(filepath.Join(fresh, dir), 0o777))
		must(os.WriteFile(filepath.Join(fresh, dir, "stale_gen.go"), nil, 0o666))
	}
	must(generate(fresh))

	made, err := generated(fresh)
	must(err)
	committed, err := generated("..")
	must(err)
	if len(made) != len(committed) {
		t.Fatalf("%d files are generated and %d committed; run go generate ./...", len(made), len(committed))
	}
	for i, name := range committed {
		want, err := os.ReadFile(made[i])
		must(err)
		got, err := os.ReadFile(name)
		must(err)
		if filepath.Base(name) != filepath.Base(made[i]) || !bytes.Equal(got, want) {
			t.Errorf("%s is out of date; run go generate ./...", name)
		}
	}
}
