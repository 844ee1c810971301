package modelfile

import (
	"fmt"
	"strings"
)

// A tally gathers the warnings of all scenarios. Those that differ only in their
// figures count as one.
type tally struct {
	groups []*group
	byKind map[string]*group
	more   bool // than are kept
}

type group struct {
	first     fault
	scenario  string // of the first
	latest    int    // scenario that had it
	scenarios int
	varies    bool
}

func (t *tally) add(w *fault, number int, scenario string) {
	kind := withoutFigures(w.message)
	g := t.byKind[kind]
	switch {
	case g == nil && len(t.groups) == maxWarnings:
		t.more = true
	case g == nil:
		g = &group{first: *w, scenario: scenario, latest: number, scenarios: 1}
		t.groups, t.byKind[kind] = append(t.groups, g), g
	case g.latest != number:
		g.latest, g.varies = number, g.varies || w.message != g.first.message
		g.scenarios++
	}
}

// withoutFigures drops the words of a message that begin with a digit, outside quotes.
func withoutFigures(message string) string {
	var kept strings.Builder
	inQuotes := false
	for word := range strings.SplitSeq(message, " ") {
		if inQuotes || word == "" || word[0] < '0' || word[0] > '9' {
			kept.WriteString(word)
			kept.WriteByte(' ')
		}
		inQuotes = inQuotes != ((strings.Count(word, `"`)-strings.Count(word, `\"`))%2 == 1)
	}
	return kept.String()
}

// lines words the warnings. One that all scenarios have alike names none of them.
func (t *tally) lines(path string, scenarios int) []string {
	var lines []string
	for _, g := range t.groups {
		w := g.first
		switch {
		case g.scenarios == scenarios && !g.varies:
		case g.scenarios == 1:
			w.message += " (in scenario " + g.scenario + ")"
		default:
			w.message += fmt.Sprintf(" (in scenario %s, and likewise in %d more)", g.scenario, g.scenarios-1)
		}
		lines = append(lines, w.in(path))
	}
	if t.more {
		lines = append(lines, fmt.Sprintf("%s: there are more warnings than these %d", path, maxWarnings))
	}
	return lines
}
