package testkernels

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
)

// generator is the package of the command that go generate would run.
const generator = "./cmd/unify"

// A generation is the result of generating the kernels of some sets.
type generation struct {
	kernels    files
	sourceDirs []string // the directories of all inputs, relative to the module's root
}

// generate returns the kernels of the sets. It takes them from the cache unless an input has changed,
// and then runs the generator and updates the cache. It writes nothing into the source tree.
func (m module) generate(ctx context.Context, sets []Set) (generation, error) {
	kernels, dirs := files{}, map[string]bool{}
	for _, set := range sets {
		inputs, err := m.readInputs(ctx, set)
		if err != nil {
			return generation{}, err
		}
		for name := range inputs {
			dirs[path.Dir(name)] = true
		}
		key := cacheKey(inputs)
		generated, ok := readCache(set, key)
		if !ok {
			if generated, err = m.runGenerator(ctx, set, inputs); err != nil {
				return generation{}, err
			}
			writeCache(set, key, generated)
		}
		maps.Copy(kernels, generated)
	}
	return generation{kernels, slices.Sorted(maps.Keys(dirs))}, nil
}

// readInputs returns every file of the module that the kernels of a set depend on: the source
// of its packages, of the generator and of what they import, and go.mod and go.sum. It leaves
// out the kernels that an earlier go generate has written, which may be stale.
func (m module) readInputs(ctx context.Context, set Set) (files, error) {
	// The generator always reads the files for linux/amd64, whatever platform it runs on.
	env := append(hostEnv(), "GOOS=linux", "GOARCH=amd64", "CGO_ENABLED=0")
	listing, err := run(ctx, m.root, env, "go", "list", "-e", "-deps", "-json=Dir,Module,GoFiles,EmbedFiles", string(set), generator)
	if err != nil {
		return nil, err
	}
	names := []string{"go.mod", "go.sum"}
	for decoder := json.NewDecoder(bytes.NewReader(listing)); decoder.More(); {
		var pkg struct {
			Dir                 string
			Module              struct{ Main bool }
			GoFiles, EmbedFiles []string
		}
		if err := decoder.Decode(&pkg); err != nil {
			return nil, fmt.Errorf("reading the output of go list: %w", err)
		}
		if !pkg.Module.Main {
			continue
		}
		dir, err := filepath.Rel(m.root, pkg.Dir)
		if err != nil {
			return nil, err
		}
		for _, name := range slices.Concat(pkg.GoFiles, pkg.EmbedFiles) {
			names = append(names, path.Join(filepath.ToSlash(dir), name))
		}
	}
	return readFiles(m.root, slices.DeleteFunc(names, set.holdsKernel))
}

// runGenerator runs the generator on a temporary copy of the inputs, and returns the set's kernels.
func (m module) runGenerator(ctx context.Context, set Set, inputs files) (_ files, err error) {
	dir, err := os.MkdirTemp("", "lockstep-generate-")
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	program, copied := filepath.Join(dir, "unify.exe"), filepath.Join(dir, "module")

	// The generator is built in the module itself, where Go's build cache has its packages.
	if _, err := run(ctx, m.root, hostEnv(), "go", "build", "-buildvcs=false", "-ldflags=-w", "-o", program, generator); err != nil {
		return nil, err
	}
	if err := inputs.write(copied); err != nil {
		return nil, err
	}
	// The generator keeps most of what it allocates, so fewer collections save much of its time.
	if _, err := run(ctx, copied, append(hostEnv(), "GOGC=400"), program, string(set)); err != nil {
		return nil, err
	}
	names, err := findFiles(copied, set.holdsKernel)
	if err != nil {
		return nil, err
	}
	if len(names) == 0 {
		return nil, fmt.Errorf("the generator wrote no kernels for %s", set)
	}
	return readFiles(copied, names)
}

// findFiles returns the paths of the files below root that match, relative to root and with
// slashes. Like the go command, it skips directories whose names begin with a dot.
func findFiles(root string, match func(name string) bool) (names []string, _ error) {
	err := fs.WalkDir(os.DirFS(root), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && name != "." && entry.Name()[0] == '.':
			return fs.SkipDir
		case !entry.IsDir() && match(name):
			names = append(names, name)
		}
		return nil
	})
	return names, err
}

// readFiles reads the named files below root.
func readFiles(root string, names []string) (files, error) {
	f := files{}
	for _, name := range names {
		text, err := os.ReadFile(filepath.Join(root, name))
		if err != nil {
			return nil, err
		}
		f[name] = text
	}
	return f, nil
}
