package testkernels

import (
	"context"
	"encoding/json"
	"os"
	"path"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
)

// A buildConfig holds the settings with which the go command builds a test binary.
type buildConfig struct {
	flags []string // all but -tags
	tags  []string
	env   []string
}

// configOf returns the configuration that repeats a build, given the settings that its binary records.
// The one difference is that coverage is turned off.
func configOf(settings []debug.BuildSetting) (c buildConfig) {
	for _, s := range settings {
		switch {
		case s.Key == "-tags":
			c.tags = strings.Split(s.Value, ",")
		case s.Key == "-buildmode" && s.Value == "exe":
			// This is recorded for the default mode, but as a flag it is not the default on every system.
		case s.Key == "-cover":
			c.flags = append(c.flags, "-cover=false") // the cover tool cannot read the files of an overlay
		case strings.HasPrefix(s.Key, "-"):
			c.flags = append(c.flags, s.Key+"="+s.Value)
		case strings.HasPrefix(s.Key, "GO") || strings.HasPrefix(s.Key, "CGO_"):
			c.env = append(c.env, s.Key+"="+s.Value)
		}
	}
	return c
}

// buildTest writes the kernels into dir, builds the test binary of pkg there, and returns its
// path. An overlay shows the kernels to the go command as if they were in the source tree.
func (m module) buildTest(ctx context.Context, dir, pkg string, g generation, c buildConfig) (binary string, _ error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return "", err
	}
	if err := g.kernels.write(dir); err != nil {
		return "", err
	}
	overlay, err := m.overlay(dir, g.kernels)
	if err != nil {
		return "", err
	}
	overlayFile := filepath.Join(dir, "overlay.json")
	if err := os.WriteFile(overlayFile, overlay, 0o666); err != nil {
		return "", err
	}
	binary = filepath.Join(dir, path.Base(pkg)+".test.exe") // Windows needs the extension, and the others ignore it
	tags := strings.Join(append(slices.Clone(c.tags), tag), ",")
	// Like go test, this leaves out debug data, which is slow to link.
	args := slices.Concat([]string{"test", "-c", "-vet=off", "-ldflags=-w"}, c.flags, []string{"-tags", tags, "-overlay", overlayFile, "-o", binary, pkg})
	if _, err := run(ctx, m.root, c.env, "go", args...); err != nil {
		return "", err
	}
	return binary, nil
}

// overlay returns the contents of a file for the go command's -overlay. It adds the kernels, which
// have been written below dir, and hides whatever an earlier go generate has left in their packages.
func (m module) overlay(dir string, kernels files) ([]byte, error) {
	// replace maps a path in the source tree to the file to read in its place. listed holds the
	// packages whose directories have been searched for old kernels.
	replace, listed := map[string]string{}, map[string]bool{}
	for name := range kernels {
		if pkg := path.Dir(name); !listed[pkg] {
			listed[pkg] = true
			entries, err := os.ReadDir(filepath.Join(m.root, pkg))
			if err != nil {
				return nil, err
			}
			for _, entry := range entries {
				if isGenerated(entry.Name()) {
					replace[filepath.Join(m.root, pkg, entry.Name())] = "" // the go command treats the file as deleted
				}
			}
		}
		replace[filepath.Join(m.root, name)] = filepath.Join(dir, name)
	}
	return json.Marshal(struct{ Replace map[string]string }{replace})
}
