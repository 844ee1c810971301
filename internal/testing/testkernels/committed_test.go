package testkernels

import (
	"bytes"
	"path"
	"regexp"
	"slices"
	"testing"
)

// generatedHeader matches the first line of a generated Go or assembly file.
var generatedHeader = regexp.MustCompile(`\A// Code generated .* DO NOT EDIT\.`)

// Generated code slows down every clone, diff and search. If this fails, move
// the kernels of a model that only tests run into a Set.
func TestCommittedGeneratedLinesStayWithinTheLimit(t *testing.T) {
	const limit = 250_000
	// Asking git would fail in a source archive, so this skips the ignored kernels by their names.
	names, err := findFiles(moduleRoot, func(name string) bool {
		return slices.Contains([]string{".go", ".s", ".anchor"}, path.Ext(name)) && !slices.ContainsFunc(All, func(s Set) bool { return s.holdsKernel(name) })
	})
	must(t, err)
	source, err := readFiles(moduleRoot, names)
	must(t, err)
	lines := 0
	for _, text := range source {
		if generatedHeader.Match(text) {
			lines += bytes.Count(text, []byte("\n"))
		}
	}
	t.Log(lines, "generated lines are committed")
	if lines == 0 || lines > limit {
		t.Errorf("%d generated lines are committed, want 1 to %d", lines, limit)
	}
}
