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

// An Output holds the generated files of one call of [Generate], which are not written yet, and its
// messages.
type Output struct {
	Functions int // the number of marked functions and model steps

	files map[string][]byte // by path
	dirs  []string          // the packages' directories, where Stale looks for obsolete generated files

	notes, costliest, warnings scanner.ErrorList
}

// add adds files, which maps base names to contents, to the directory dir.
func (o *Output) add(dir string, files map[string][]byte) {
	for name, text := range files {
		o.files[filepath.Join(dir, name)] = text
	}
}

// Warnings lists the places that change a copy of a random stream, a statistic, a waiting line, a
// resource or a pool, and then discard that copy. It covers all functions, marked or not, of the
// packages that match the patterns and of those in the main module that their kernels use.
func (o *Output) Warnings() scanner.ErrorList { return slices.Clone(o.warnings) }

// Costliest lists, for each model and marked function, the few source lines that are estimated to take
// most of its time in lanes, the worst first. Each message says what to change.
func (o *Output) Costliest() scanner.ErrorList { return slices.Clone(o.costliest) }

// Explain lists, in the order of the source, the gathers, the scatters, the loops that lanes may leave
// at different times, and the sums that Go's compiler may turn into a fused multiply-add. A kernel
// never fuses such a sum, so its result may differ from the source's.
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
		case !bytes.Equal(bytes.ReplaceAll(got, []byte("\r"), nil), want): // a checkout may have changed the line endings
			stale = append(stale, path)
		}
	}
	for _, dir := range o.dirs {
		names, err := fs.Glob(os.DirFS(dir), glue.Pattern)
		if err != nil {
			return nil, err
		}
		for _, name := range names {
			// The file that embeds the package's source is never removed, since other packages' kernels may rely on
			// it.
			path := filepath.Join(dir, name)
			if text, err := os.ReadFile(path); err == nil && load.IsGenerated(text) && o.files[path] == nil && name != load.SourceFile {
				stale = append(stale, path)
			}
		}
	}
	slices.Sort(stale)
	return stale, nil
}

// Write brings the generated files up to date. It writes them all under temporary names before it
// replaces any, because a kernel must never be built with another version's Go declaration of its
// frame, the struct that holds its arguments.
func (o *Output) Write() error {
	stale, err := o.Stale()
	if err != nil {
		return err
	}
	temporary := func(path string) string { return filepath.Join(filepath.Dir(path), "."+filepath.Base(path)+".new") }
	for _, path := range stale {
		if text := o.files[path]; text != nil {
			defer os.Remove(temporary(path)) //nolint:errcheck // it is gone unless something failed
			if err := os.WriteFile(temporary(path), text, 0o666); err != nil {
				return err
			}
		}
	}
	for _, path := range stale {
		if o.files[path] == nil {
			err = errors.Join(err, os.Remove(path))
		} else {
			err = errors.Join(err, os.Rename(temporary(path), path))
		}
	}
	return err
}
