package hold

import (
	"fmt"

	"github.com/lockstep/lockstep/internal/system/clock"
	"github.com/lockstep/lockstep/unified"
)

// A Drift says how a stress test changes a queue's size.
type Drift uint8

// The three tests of section 2.3 of Chung, Sang and Rego.
const (
	Growth Drift = iota // insertions alone
	Shrink              // deletions alone
	Random              // either, with equal chances
)

var drifts = [...]struct {
	name string
	Chain
}{Growth: {"growth", Chain{0, 1}}, Shrink: {"shrink", Chain{1, 0}}, Random: {"random", Chain{0.5, 0.5}}}

// String returns growth, shrink or random.
func (d Drift) String() string {
	if d > Random {
		return fmt.Sprintf("Drift(%d)", uint8(d))
	}
	return drifts[d].name
}

// Phases is the outcome of a stress test.
type Phases struct {
	NsPerOp  [2]float64 // the nanoseconds for one operation in one lane, in the first phase and in the second
	Checksum uint64
}

// Efficiency returns the time of both phases divided by the time of the first. It is 2 if the cost
// of an operation does not change as the queue grows or shrinks.
func (p Phases) Efficiency() float64 { return 1 + p.NsPerOp[1]/p.NsPerOp[0] }

// Stress fills each lane of q with size events, from 2 to half of unified.MaxLen, and
// times two phases of size/2 operations. So Growth doubles a lane and Shrink empties
// it. Give q room for twice the size, or a phase will include its reallocation.
func Stress(q unified.Queue, d Drift, size int, seed uint64) (p Phases, _ error) {
	if d > Random {
		return p, fmt.Errorf("hold.Stress: the drift is %v; use Growth, Shrink or Random", d)
	}
	if size < 2 || size > unified.MaxLen/2 {
		return p, fmt.Errorf("hold.Stress: size is %d; use 2 to %d", size, unified.MaxLen/2)
	}
	// Every chain starts with a deletion. Fill one event more, and delete it before the timing.
	m, err := NewMarkov(q, MarkovConfig{Chain: drifts[d].Chain, Size: size + 1, Seed: seed})
	if err == nil {
		err = m.Run(1)
	}
	for phase := 0; phase < len(p.NsPerOp) && err == nil; phase++ {
		before, start := m.executed, clock.Now()
		err = m.Run(size / 2)
		p.NsPerOp[phase] = clock.NsPerOperation(start, m.executed-before)
		p.Checksum = m.Checksum()
	}
	return p, err
}
