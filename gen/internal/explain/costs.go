// Package explain produces the output of unify -explain. From an optimized [tree.Func], it estimates
// which lines of the user's source cost most in the vector kernel (costs.go), and lists the gathers,
// scatters, divergent loops and other findings (notes.go). A loop is divergent if lanes may leave it in
// different iterations.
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

// A cause is a reason why a line of source takes time.
type cause int

const (
	arithmetic   cause = iota // anything that has no other cause
	varyingIndex              // a gather or a scatter
	divergence                // arithmetic in a divergent loop
	variate                   // the computation of a random variate
	scheduling                // work on the event list
	priorityLine              // work on a sim.PriorityLine
	waiting                   // the work of package process

	numCauses
)

// advice holds the explanation and the suggestion that are printed for each cause.
var advice = [numCauses]string{
	arithmetic:   "a vector does this work if any of its lanes needs it; move the work that several branches share into one function, which then runs once for all of them",
	varyingIndex: "an index differs by lane, so words move lane by lane; keep what one event uses in one struct, index it once, and drop the statistics that you do not need with `sim:\"-\"`",
	divergence:   "a loop repeats until its last lane is done; shorten it, or give all lanes the same bound",
	variate:      "this line computes logarithms or powers; in a model, give each distribution a stream of its own and parameters that do not change, so that its variates are drawn ahead",
	scheduling:   "this line changes the event list; schedule at most two events while handling one, and if the list is short, ignore a stale event instead of cancelling it",
	priorityLine: "a PriorityLine moves its values through a heap; with few priorities keep a Line for each, and otherwise keep the values small",
	waiting:      "this line starts, suspends or wakes processes; give a wait a time limit or a priority only if it needs one, and let one process do what need not run at the same time",
}

// A lineCost is the estimated cost of one line of the user's source, including all that the line calls
// in other packages.
type lineCost struct {
	site   *tree.Site
	cycles [numCauses]float64 // by cause
}

func (l *lineCost) total() (sum float64) {
	for _, c := range l.cycles {
		sum += c
	}
	return sum
}

// These limit [Costliest] to maxLines lines, each with at least minShare of the total cost.
const (
	maxLines = 5
	minShare = 0.05
)

// Costliest returns notes on the lines of the optimized function f that are estimated to cost most, the
// costliest first. Each note gives the line's share of the cost of all the user's lines, and suggests a
// change. title is the function's name in the notes.
func Costliest(f *tree.Func, title string) (notes []Note) {
	e := &estimate{Func: f, byPosition: map[string]*lineCost{}}
	e.list(f.Body, 1, nil, false)
	slices.SortStableFunc(e.lines, func(a, b *lineCost) int { return cmp.Compare(b.total(), a.total()) })
	for _, l := range e.lines[:min(len(e.lines), maxLines)] {
		if share := l.total() / e.total; share >= minShare {
			mainCause := slices.Index(l.cycles[:], slices.Max(l.cycles[:]))
			notes = append(notes, Note{l.site, fmt.Sprintf("about %.0f%% of %s: %s", 100*share, title, advice[mainCause])})
		}
	}
	return notes
}

// An estimate accumulates the cost of each line of a function.
type estimate struct {
	*tree.Func
	lines      []*lineCost
	byPosition map[string]*lineCost // by "file:line"
	total      float64              // of the lines; it leaves out the library code that no user's line calls, such as the event loop
}

// list adds the costs of list, which runs weight times. caller is the user's line that called the
// enclosing routine, or nil. diverges is set inside a divergent loop.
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
		// Package sim's event loop has no site in the user's code, and does not count as a divergent loop.
		e.list(s.Body, weight*bodyWeight(s), caller, diverges || isDivergent(s) && site != nil)
		e.list(s.Else, weight, caller, diverges)
	}
}

// bodyWeight is [opt.BodyWeight], except that it leaves out the OutOfLine code of package process. Only a process
// that holds several units, or can be preempted, runs that code, and it would outweigh the rest of every Acquire.
func bodyWeight(s *tree.Stmt) float64 {
	if s.Placement == tree.OutOfLine && libraryFolder(s.Site) == "process" {
		return 0
	}
	return opt.BodyWeight(s)
}

// libraryFolder returns the name of the folder that site is in, or "" if that is the user's.
func libraryFolder(site *tree.Site) string {
	if !site.InLibrary {
		return ""
	}
	return filepath.Base(filepath.Dir(site.Filename))
}

// lineAt returns the cost of the line that site is on, and adds it to e.lines if it is new.
func (e *estimate) lineAt(site *tree.Site) *lineCost {
	place := fmt.Sprint(site.Filename, ":", site.Line)
	if e.byPosition[place] == nil {
		e.byPosition[place] = &lineCost{site: site}
		e.lines = append(e.lines, e.byPosition[place])
	}
	return e.byPosition[place]
}

// cost estimates the cycles that s takes for one vector, not counting the statements nested in it, and
// returns their cause.
func (e *estimate) cost(s *tree.Stmt) (cycles float64, why cause) {
	// In library code, the source file or function that s comes from gives the cause.
	switch folder := libraryFolder(s.Site); {
	case folder == "":
	case folder == "process":
		why = waiting
	case folder == "eventlist" || folder == "event":
		why = scheduling
	case strings.HasPrefix(s.Site.Function, "PriorityLine."):
		why = priorityLine
	case folder == "fmath", folder == "random" && filepath.Base(s.Site.Filename) == "normal.go" && !strings.HasPrefix(s.Site.Function, "Stream."):
		why = variate
	}
	switch {
	case s.Op == tree.OpCopy && !s.Masked, s.Op == tree.OpBitcast, s.Op == tree.OpFence, s.Op == tree.OpBlock, s.Op == tree.OpIteration:
		return 0, why
	case e.IsGatherOrScatter(s):
		if why == arithmetic || why == variate {
			why = varyingIndex
		}
		if s.Region.Space == tree.Rows {
			return 16, why
		}
		return 5, why // in Go memory, the accesses to adjacent words are combined
	case s.Op.IsDivision(), s.Op == tree.OpSqrt:
		return 8, why
	case s.Op == tree.OpIf:
		return 2, why
	}
	return 1, why
}
