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

// A Use lists the files of one package on which the kernels depend. Dir is that package's directory.
type Use struct {
	source.Use
	Dir string
}

// encodePosition encodes a source line in the form that package rt reads. Where possible, it identifies
// the line by the index of its first token: "file.go:USE.TOKEN", where USE is the index in w.Uses of
// the file's package. The kernels stay valid after an edit of comments, and such a position stays right
// although the lines have moved. Otherwise the form is "file.go:LINE".
func (w *writer) encodePosition(p token.Position) string {
	dir, name := filepath.Dir(p.Filename), filepath.Base(p.Filename)
	if use := slices.IndexFunc(w.Uses, func(u Use) bool { return u.Dir == dir && slices.Contains(u.Files, name) }); use >= 0 {
		if index, found := slices.BinarySearch(w.tokenLines(p.Filename), p.Line); found {
			return fmt.Sprintf("%s:%d.%d", name, use, index)
		}
	}
	return fmt.Sprintf("%s:%d", name, p.Line)
}

// tokenLines returns the line of each token in the file at path, or nil if the file has line directives.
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
