package resultfile

import "math"

// A Goal says what a run was asked for, and whether it got there. A file's last counts.
type Goal struct {
	Replications int64 // of each scenario, in all shards together
	Confidence   float64
	State        State
	Warnings     []string // those that the records do not imply; format 1 drops them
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

func (g Goal) body(format Format) []byte {
	b := appendNumber(appendFloats(appendNumber(nil, g.Replications), g.Confidence), g.State)
	if format == Format1 {
		return b
	}
	b = appendNumber(b, len(g.Warnings))
	for _, warning := range g.Warnings {
		b = appendText(b, warning)
	}
	return b
}

func (g *Goal) parse(f *fields, format Format) {
	*g = Goal{Replications: int64(f.number(math.MaxInt64)), Confidence: f.float(), State: State(f.number(uint64(Imprecise)))}
	if f.require(g.Replications > 0 && g.Confidence >= 0.5 && g.Confidence < 1); format == Format1 {
		return
	}
	for range f.length() {
		g.Warnings = append(g.Warnings, f.text())
	}
}
