// Package explain tells the author of a model or a marked function what costs time in lanes.
package explain

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/gen/internal/opt"
	"github.com/lockstep/lockstep/gen/internal/tree"
)

// A cause is a reason why a line takes time.
type cause int

const (
	arithmetic cause = iota
	laneByLane
	divergence
	variate
	scheduling
	priorityLine

	causes
)

var advice = [causes]string{
	arithmetic:   "a vector does this work if any of its lanes needs it; put what several branches do into one function, which then runs once for all of them",
	laneByLane:   "an index differs by lane, so words move lane by lane; keep what one event uses in one struct, index it once, and drop the statistics that you do not need with `sim:\"-\"`",
	divergence:   "a loop repeats until its last lane is done; shorten it, or give all lanes the same bound",
	variate:      "it takes logarithms or powers; in a model, a variate is drawn ahead instead if its distribution has a stream of its own, and parameters that do not change",
	scheduling:   "it changes the event list; schedule at most two events from one, and prefer ignoring a stale event to cancelling it where the list is short",
	priorityLine: "a PriorityLine moves its values through a heap; with few priorities keep a Line for each, and otherwise keep the values small",
}

// A line is the estimated cost of one of the user's lines, with all that it calls in other packages.
type line struct {
	site   *tree.Site
	cycles [causes]float64
}

func (l *line) total() (sum float64) {
	for _, c := range l.cycles {
		sum += c
	}
	return sum
}

// The lines that Costliest returns.
const (
	mostLines  = 5
	leastShare = 0.05
)

// Costliest returns the few lines of an optimized function that are estimated to cost most, with their
// shares of all its lines and what to change. The title names the function.
func Costliest(f *tree.Func, title string) (notes []Note) {
	e := &estimate{Func: f, byPlace: map[string]*line{}}
	e.list(f.Body, 1, nil, false)
	slices.SortStableFunc(e.lines, func(a, b *line) int { return cmp.Compare(b.total(), a.total()) })
	for _, l := range e.lines[:min(len(e.lines), mostLines)] {
		if share := l.total() / e.total; share >= leastShare {
			main := slices.Index(l.cycles[:], slices.Max(l.cycles[:]))
			notes = append(notes, Note{l.site, fmt.Sprintf("about %.0f%% of %s: %s", 100*share, title, advice[main])})
		}
	}
	return notes
}

type estimate struct {
	*tree.Func
	lines   []*line
	byPlace map[string]*line
	total   float64
}

// list adds statements that run so often. The caller is the user's line that has called their
// routine, and diverges says that they are in a divergent loop.
func (e *estimate) list(list []*tree.Stmt, weight float64, caller *tree.Site, diverges bool) {
	const negligible = 1e-4
	if weight < negligible {
		return
	}
	for _, s := range list {
		site := cmp.Or(userSite(s.Site), caller)
		cycles, why := e.cost(s)
		if diverges && why == arithmetic {
			why = divergence
		}
		if site != nil {
			e.total += weight * cycles
			e.lineAt(site).cycles[why] += weight * cycles
		}
		if s.Op == tree.OpCall {
			e.list(s.Callee.Body, weight, site, diverges)
		}
		// A model's own loop over its events is no cost of its lines.
		e.list(s.Body, weight*opt.BodyWeight(s), caller, diverges || isDivergent(s) && site != nil)
		e.list(s.Else, weight, caller, diverges)
	}
}

func (e *estimate) lineAt(site *tree.Site) *line {
	place := fmt.Sprint(site.Filename, ":", site.Line)
	if e.byPlace[place] == nil {
		e.byPlace[place] = &line{site: site}
		e.lines = append(e.lines, e.byPlace[place])
	}
	return e.byPlace[place]
}

// cost returns about how many cycles a statement takes for a vector, without those inside it.
func (e *estimate) cost(s *tree.Stmt) (cycles float64, why cause) {
	switch folder := filepath.Base(filepath.Dir(s.Site.Filename)); {
	case !s.Site.Library:
	case folder == "eventlist" || folder == "event":
		why = scheduling
	case strings.HasPrefix(s.Site.Function, "PriorityLine."):
		why = priorityLine
	case folder == "fmath", folder == "random" && filepath.Base(s.Site.Filename) == "normal.go" && !strings.HasPrefix(s.Site.Function, "Stream."):
		why = variate
	}
	switch {
	case s.Op == tree.OpCopy && !s.Masked, s.Op == tree.OpBits, s.Op == tree.OpFence, s.Op == tree.OpBlock, s.Op == tree.OpTurn:
		return 0, why
	case e.MovesByLane(s):
		if why != scheduling && why != priorityLine {
			why = laneByLane
		}
		if s.Region.Space == tree.Rows {
			return 16, why
		}
		return 5, why
	case tree.OpDiv <= s.Op && s.Op <= tree.OpRemUnsigned, s.Op == tree.OpSqrt:
		return 8, why
	case s.Op == tree.OpIf:
		return 2, why
	}
	return 1, why
}
