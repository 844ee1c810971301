package main

//go:generate go run . -root ..

import (
	"flag"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/lockstep/lockstep/gen/internal/codegen"
	"github.com/lockstep/lockstep/gen/internal/kernels"
)

// outputDirs names the directories that this command writes to.
var outputDirs = codegen.OutputDirs{Code: "asm", Frames: "internal/kernel/frame"}

func main() {
	root := flag.String("root", ".", "the module's root `directory`")
	flag.Parse()
	if err := generate(*root); err != nil {
		fmt.Fprintln(os.Stderr, "gen:", err)
		os.Exit(1)
	}
}

// generate replaces the generated files under root.
func generate(root string) error {
	files, err := codegen.Files(outputDirs, kernels.Groups())
	if err != nil {
		return err
	}
	old, err := generated(root)
	if err != nil {
		return err
	}
	for _, name := range old {
		if err := os.Remove(name); err != nil {
			return err
		}
	}
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(root, name), text, 0o666); err != nil {
			return err
		}
	}
	return nil
}

// generated lists the generated files that are under root now, by path.
func generated(root string) ([]string, error) {
	var all []string
	for _, dir := range []string{outputDirs.Code, outputDirs.Frames} {
		names, err := fs.Glob(os.DirFS(root), dir+"/*_gen[._]*")
		if err != nil {
			return nil, err
		}
		for _, name := range names {
			all = append(all, filepath.Join(root, name))
		}
	}
	return all, nil
}
