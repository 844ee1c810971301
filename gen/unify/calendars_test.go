package unify_test

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"
)

// TestCalendars unifies the scalar priority queues of package calendar, which are realistic programs
// full of links and loops. All their methods are in the generator's subset of Go except Grow, which
// allocates and is not marked. No structure is skipped: one that leaves the subset fails here, with the
// line and the reason.
func TestCalendars(t *testing.T) {
	skipUnlessFull(t)
	t.Parallel()
	m := newModule(t)
	m.add(t, "calendars")
	source := func(name string) string {
		text, err := os.ReadFile(filepath.Join("../../calendar", name))
		must(t, err)
		return strings.ReplaceAll(string(text), lockstep+"/internal/queue/adapter", "scratch/calendars/adapter")
	}
	m.write(t, "calendars/pool.go", source("pool.go"))

	structures := regexp.MustCompile(`perLane\[(\w+)\]\("(\w+)"\)`).FindAllStringSubmatch(source("calendar.go"), -1)
	if len(structures) < 10 {
		t.Fatalf("only %d structures were found", len(structures))
	}
	var calls, want strings.Builder
	for _, s := range structures {
		typ, name := s[1], s[2]
		file := "calendars/" + name + ".go"
		m.write(t, file, source(name+".go"))
		m.edit(t, file, `(?m)^func \(\w+ \*`+typ+`\) (Insert|Min|DeleteMin|Reset)\(`, "//lockstep:unify\n$0")
		fmt.Fprintf(&calls, "\tcompare(%q, subjectOf[%s](new%sLanes))\n", name, typ, strings.ToUpper(typ[:1])+typ[1:])
		fmt.Fprintln(&want, name)
	}
	must(t, m.generate())
	m.write(t, "calendars/all.go", fmt.Sprintf("package calendar\n\nfunc CompareAll() {\n%s}\n", &calls))
	m.write(t, "main.go", "package main\n\nimport calendar \"scratch/calendars\"\n\nfunc main() { calendar.CompareAll() }\n")

	onEachTarget(t, func(t *testing.T, on target) {
		command := m.build(t, on)
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute) // a wrong link can make a loop endless
		defer cancel()
		// Stale code prints a warning and runs the scalar source, so any further output is a failure.
		output, err := exec.CommandContext(ctx, command[0], command[1:]...).CombinedOutput()
		if err != nil || string(output) != want.String() {
			t.Errorf("the program ended with the error %v, and printed\n%.4000s\nwant\n%s", err, output, &want)
		}
	})
}
