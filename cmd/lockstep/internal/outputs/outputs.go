// Package outputs checks the files that a command is to write, before the command does its work.
package outputs

import (
	"fmt"

	"github.com/lockstep/lockstep/internal/system/outfile"
	"github.com/lockstep/lockstep/sim"
)

// A File is an output, and the flag that names it.
type File struct {
	Flag string // such as "--csv"
	Path string // empty if the flag was not given
	// IsResultFile is set for a result file, which a run extends. Any other output is replaced.
	IsResultFile bool
}

// Check returns an error for the first of files that cannot be written, or that would overwrite
// one of inputs, an earlier one of files or, unless it has IsResultFile set, a result file.
func Check(inputs []string, files ...File) error {
	type use struct{ path, role string }
	var taken []use
	for _, path := range inputs {
		taken = append(taken, use{path, "the input"})
	}
	for _, f := range files {
		if f.Path == "" {
			continue
		}
		for _, other := range taken {
			if outfile.Same(f.Path, other.path) {
				return fmt.Errorf("%s: %s is also %s; name another file", f.Flag, f.Path, other.role)
			}
		}
		if !f.IsResultFile && sim.IsResultFile(f.Path) {
			return fmt.Errorf("%s: %s is a result file; name another, or delete it", f.Flag, f.Path)
		}
		if f.IsResultFile && outfile.IsStream(f.Path) {
			return fmt.Errorf("%s: %s is an open descriptor, or gets this command's other output; give the result file a name of its own", f.Flag, f.Path)
		}
		if err := outfile.Check(f.Path); err != nil {
			return fmt.Errorf("%s: %w", f.Flag, err)
		}
		taken = append(taken, use{f.Path, "the file of " + f.Flag})
	}
	return nil
}
