// Package processes tests what concerns several of the examples in its subfolders.
package processes

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkit"
)

var (
	goImports = regexp.MustCompile(`(?s)import \(.*?\)`)
	// uncounted matches a line that has only brackets, or a comment, an import or the package clause.
	uncounted = regexp.MustCompile(`^([\s(){}]*$|\s*(//|#)|(package|import|from) )`)
)

func countLines(t *testing.T, file string) (n int) {
	source, err := os.ReadFile(file)
	testkit.Must(t, err)
	for line := range strings.Lines(goImports.ReplaceAllString(string(source), "")) {
		if !uncounted.MatchString(line) {
			n++
		}
	}
	return n
}

func TestExamplesAreNearlyAsShortAsInSimPy(t *testing.T) {
	const maxRatio = 1.5
	for _, name := range []string{"bank", "fuelstation"} {
		ours, simPy := countLines(t, name+"/main.go"), countLines(t, name+"/"+name+".py")
		t.Logf("%s has %d lines, and %d in SimPy", name, ours, simPy)
		if float64(ours) > maxRatio*float64(simPy) {
			t.Errorf("%s has over %v times the lines of its SimPy version", name, maxRatio)
		}
	}
}
