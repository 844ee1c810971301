package modelfile

import (
	"fmt"
	"strings"

	"github.com/lockstep/lockstep/qnet"
	"github.com/lockstep/lockstep/qnet/modelfile/internal/tree"
	"github.com/lockstep/lockstep/sim"
)

// A warningSet gathers the warnings of all scenarios. Warnings that differ only in their numbers form one group.
type warningSet struct {
	groups  []*warningGroup
	byText  map[string]*warningGroup // by the message without its numbers
	more    bool                     // there were more than maxWarnings groups
	checked int                      // the number of scenarios checked so far
	work    float64                  // the cost of checking them; see maxWarningWork
}

// A warningGroup is one warning, as it occurs in one or more scenarios.
type warningGroup struct {
	first     diagnostic
	scenario  string // the name of the first scenario that had it
	latest    int    // the value of checked when it last occurred, so that a scenario counts once
	scenarios int    // the number of scenarios that had it
	varies    bool   // its numbers differ between them
}

// check adds the warnings of a scenario: those that arose while r read its tree, and those that package
// qnet gives for its network. It does nothing once the cost of the latter has reached maxWarningWork.
func (ws *warningSet) check(s sim.Scenario[qnet.Network], root *tree.Node, r *reader) {
	if ws.work >= maxWarningWork {
		return
	}
	ws.work += loadWork(s.Model)
	ws.checked++
	for _, w := range r.warnings {
		ws.add(w, s.Name)
	}
	for _, w := range s.Model.Warnings(r.horizon) {
		if !r.repeatsReplayWarning(w) {
			ws.add(locate(root, w), s.Name)
		}
	}
}

func (ws *warningSet) add(w *diagnostic, scenario string) {
	text := withoutNumbers(w.message)
	g := ws.byText[text]
	switch {
	case g == nil && len(ws.groups) == maxWarnings:
		ws.more = true
	case g == nil:
		g = &warningGroup{first: *w, scenario: scenario, latest: ws.checked, scenarios: 1}
		ws.groups, ws.byText[text] = append(ws.groups, g), g
	case g.latest != ws.checked:
		g.latest, g.varies = ws.checked, g.varies || w.message != g.first.message
		g.scenarios++
	}
}

// withoutNumbers drops the words of a message that begin with a digit, outside quotes.
func withoutNumbers(message string) string {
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

// lines returns the text of each group. It names a scenario unless all scenarios have the very same
// warning.
func (ws *warningSet) lines(path string, scenarios int) []string {
	var lines []string
	for _, g := range ws.groups {
		w := g.first
		switch {
		case g.scenarios == ws.checked && !g.varies:
		case g.scenarios == 1:
			w.message += " (in scenario " + g.scenario + ")"
		case g.varies:
			w.message += fmt.Sprintf(" (in scenario %s, and with other figures in %d more)", g.scenario, g.scenarios-1)
		default:
			w.message += fmt.Sprintf(" (in scenario %s, and likewise in %d more)", g.scenario, g.scenarios-1)
		}
		lines = append(lines, w.format(path))
	}
	if ws.more {
		lines = append(lines, fmt.Sprintf("%s: there are more warnings than these %d", path, maxWarnings))
	}
	if ws.checked < scenarios {
		lines = append(lines, fmt.Sprintf("%s: the network is large, so only the first %d of %d scenarios were checked for overload and the like",
			path, ws.checked, scenarios))
	}
	return lines
}
