package resultfile

import "math"

// A Goal says what a run was asked for, and whether it got there. A file's last counts.
type Goal struct {
	Replications int64 // of each scenario, in all shards together
	Confidence   float64
	State        State
}

// A State says how far a run has come.
type State int

// The states.
const (
	Started   State = iota // towards a number of replications
	Seeking                // a precision, with at most that number
	Finished               // with that number
	Imprecise              // finished, but short of its precision
)

// Reached reports whether the run has finished.
func (g Goal) Reached() bool { return g.State >= Finished }

func (g Goal) body() []byte {
	return appendNumber(appendFloats(appendNumber(nil, g.Replications), g.Confidence), g.State)
}

func (g *Goal) parse(f *fields) {
	*g = Goal{int64(f.number(math.MaxInt64)), f.float(), State(f.number(uint64(Imprecise)))}
	f.require(g.Replications > 0 && g.Confidence >= 0.5 && g.Confidence < 1)
}
