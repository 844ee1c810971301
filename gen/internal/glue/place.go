package glue

import (
	"bytes"
	"fmt"
	"go/token"
	"os"
	"path/filepath"
	"slices"

	"github.com/lockstep/lockstep/internal/kernel/tokens"
	"github.com/lockstep/lockstep/lanes/source"
)

// A Use is what the kernels have read of the package in a directory.
type Use struct {
	source.Use
	Dir string
}

// place describes a line in the form that package rt reads. Where it can, it counts tokens, since the
// kernels stay in use after an edit of comments has moved the lines.
func (w *writer) place(p token.Position) string {
	dir, name := filepath.Dir(p.Filename), filepath.Base(p.Filename)
	if use := slices.IndexFunc(w.Uses, func(u Use) bool { return u.Dir == dir && slices.Contains(u.Files, name) }); use >= 0 {
		if index, found := slices.BinarySearch(w.tokenLines(p.Filename), p.Line); found {
			return fmt.Sprintf("%s:%d.%d", name, use, index)
		}
	}
	return fmt.Sprintf("%s:%d", name, p.Line)
}

// tokenLines returns the line of each token in a file, or nil if directives renumber its lines.
func (w *writer) tokenLines(path string) []int {
	lines, known := w.lines[path]
	if !known {
		if text, err := os.ReadFile(path); err == nil && !bytes.Contains(text, []byte("\n//line ")) && !bytes.Contains(text, []byte("/*line ")) {
			lines = tokens.Lines(text)
		}
		w.lines[path] = lines
	}
	return lines
}
