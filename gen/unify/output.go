package unify

import (
	"bytes"
	"errors"
	"fmt"
	"go/scanner"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/glue"
	"github.com/lockstep/lockstep/gen/internal/load"
)

// An Output is the generated files of some packages, not yet written.
type Output struct {
	Functions int // how many are marked

	files map[string][]byte // by path
	dirs  []string          // where other generated files are left over

	notes, costliest, warnings scanner.ErrorList
}

func (o *Output) add(dir string, files map[string][]byte) {
	for name, text := range files {
		o.files[filepath.Join(dir, name)] = text
	}
}

// Warnings lists the places that change a copy of a stream, a statistic or a line, and then drop
// that copy. It covers all functions of the packages, whether or not anything is marked.
func (o *Output) Warnings() scanner.ErrorList { return slices.Clone(o.warnings) }

// Costliest lists, for each model and marked function, the few lines that are estimated to
// take most of its time in lanes, the worst first. Each message says what to change.
func (o *Output) Costliest() scanner.ErrorList { return slices.Clone(o.costliest) }

// Explain lists the gathers, scatters and divergent loops by their places in the
// source, and the sums that scalar Go may fuse with a product.
func (o *Output) Explain() scanner.ErrorList { return distinct(o.notes) }

// Stale returns the paths of the files that Write would add, change or remove.
// It fails if one of them is a file that unify did not write.
func (o *Output) Stale() ([]string, error) {
	var stale []string
	for path, want := range o.files {
		got, err := os.ReadFile(path)
		switch {
		case err != nil && !errors.Is(err, fs.ErrNotExist):
			return nil, err
		case len(got) > 0 && !load.IsGenerated(got):
			return nil, fmt.Errorf("%s is in the way, and unify did not write it; rename or remove it", path)
		case !bytes.Equal(bytes.ReplaceAll(got, []byte("\r"), nil), want):
			stale = append(stale, path)
		}
	}
	for _, dir := range o.dirs {
		names, err := fs.Glob(os.DirFS(dir), glue.Pattern)
		if err != nil {
			return nil, err
		}
		for _, name := range names {
			// Other packages may rely on a source file, so it stays.
			path := filepath.Join(dir, name)
			if text, err := os.ReadFile(path); err == nil && load.IsGenerated(text) && o.files[path] == nil && name != load.SourceFile {
				stale = append(stale, path)
			}
		}
	}
	slices.Sort(stale)
	return stale, nil
}

// Write brings the generated files up to date. It replaces them only when all
// have been written, since kernels must never meet another version's frames.
func (o *Output) Write() error {
	stale, err := o.Stale()
	if err != nil {
		return err
	}
	draft := func(path string) string { return filepath.Join(filepath.Dir(path), "."+filepath.Base(path)+".new") }
	for _, path := range stale {
		if text := o.files[path]; text != nil {
			defer os.Remove(draft(path)) //nolint:errcheck // it is gone unless something failed
			if err := os.WriteFile(draft(path), text, 0o666); err != nil {
				return err
			}
		}
	}
	for _, path := range stale {
		if o.files[path] == nil {
			err = errors.Join(err, os.Remove(path))
		} else {
			err = errors.Join(err, os.Rename(draft(path), path))
		}
	}
	return err
}
