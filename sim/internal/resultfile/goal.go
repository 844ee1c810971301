package resultfile

import (
	"cmp"
	"math"
)

// A Goal says what a run was asked for, and whether it got there. The last goal in a file is the one in force.
type Goal struct {
	Replications int64 // of each scenario, in all shards together; if a precision has ended the run, how many it took
	Confidence   float64
	State        State
	Warnings     []string   // only those that cannot be derived from the records; format 1 drops them
	Deadlocks    []Deadlock // at most one for each scenario; format 1 drops them
}

// A Deadlock says who waits for what at the end of the first deadlocked replication of a scenario.
type Deadlock struct {
	Scenario    int   // its index
	Replication int64 // its number in the whole run
	Waiting     string
}

// Compare orders deadlocks by scenario, and then by replication.
func (d Deadlock) Compare(other Deadlock) int {
	return cmp.Or(cmp.Compare(d.Scenario, other.Scenario), cmp.Compare(d.Replication, other.Replication))
}

// A State says how far a run has come.
type State int

// The states.
const (
	Started   State = iota // running towards Replications
	Seeking                // running towards a target precision, with Replications as the maximum
	Finished               // finished, with Replications
	Imprecise              // finished, but short of the target precision
)

// Reached reports whether the run has finished, even if short of its precision.
func (g Goal) Reached() bool { return g.State >= Finished }

// body returns the body of g's block.
func (g Goal) body(format Format) []byte {
	b := appendNumber(appendFloats(appendNumber(nil, g.Replications), g.Confidence), g.State)
	if format == Format1 {
		return b
	}
	b = appendNumber(b, len(g.Warnings))
	for _, warning := range g.Warnings {
		b = appendText(b, warning)
	}
	for _, d := range g.Deadlocks {
		b = appendText(appendNumber(appendNumber(b, d.Scenario), d.Replication), d.Waiting)
	}
	return b
}

func (g *Goal) parse(d *decoder, format Format) {
	*g = Goal{Replications: int64(d.number(math.MaxInt64)), Confidence: d.float(), State: State(d.number(uint64(Imprecise)))}
	d.require(g.Replications > 0 && g.Confidence >= 0.5 && g.Confidence < 1)
	if format == Format1 {
		return
	}
	for range d.length() {
		g.Warnings = append(g.Warnings, d.text())
	}
	for len(d.rest) > 0 {
		g.Deadlocks = append(g.Deadlocks, Deadlock{int(d.number(math.MaxInt32)), int64(d.number(math.MaxInt64)), d.text()})
	}
}
