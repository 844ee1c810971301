package embedded

import (
	"bytes"
	"io/fs"
	"slices"
	"strings"
)

// RelevantFiles returns, sorted by name, the Go files of directory on which generated code depends. They are
// the files listed in read, which unify has read, and any other that declares a function or method listed
// in names. The search for other files skips tests and generated files.
func RelevantFiles(directory fs.FS, read, names []string) (relevant []string, _ error) {
	files, err := fs.Glob(directory, "[^._]*.go")
	if err != nil {
		return nil, err
	}
	for _, file := range files {
		matters := slices.Contains(read, file)
		if !matters && len(names) > 0 && !strings.HasSuffix(file, "_test.go") && !strings.HasPrefix(file, "lockstep_") {
			text, err := fs.ReadFile(directory, file)
			if err != nil {
				return nil, err
			}
			matters = declaresAny(text, names)
		}
		if matters {
			relevant = append(relevant, file)
		}
	}
	return relevant, nil
}

// declaresAny reports whether text, which is gofmt-formatted Go source, declares a function or method listed
// in names.
func declaresAny(text []byte, names []string) bool {
	for line := range bytes.Lines(text) {
		rest, ok := bytes.CutPrefix(line, []byte("func "))
		if !ok {
			continue
		}
		if bytes.HasPrefix(rest, []byte("(")) {
			_, rest, _ = bytes.Cut(rest, []byte(")"))
		}
		if end := bytes.IndexAny(rest, "(["); end >= 0 && slices.Contains(names, string(bytes.TrimSpace(rest[:end]))) {
			return true
		}
	}
	return false
}
