// Package measure times the hold models on vector queues and on the scalar
// baselines, in one run and on one core.
package measure

import (
	"fmt"
	"slices"

	"github.com/lockstep/lockstep/hold"
	"github.com/lockstep/lockstep/internal/benchmark/baseline"
)

// A Plan says what to time: each of the queues at each of the sizes.
type Plan struct {
	Queues    []string
	Sizes     []int // rising
	Lanes     int
	Holds     int // in each lane
	Dist      hold.Dist
	Seed      uint64
	Baselines bool
	Profile   bool
	Passes    int // how often the caller runs the plan, if it does so more than once

	// Progress, unless it is nil, is told how far the current timing has got,
	// from 0 to 1. The clock stands still meanwhile.
	Progress func(subject string, done float64)
}

// A Result is the outcome for one queue at one size.
type Result struct {
	Queue     string
	Size      int
	NsPerHold float64
	MeanClock float64
	Checksum  uint64
	Baselines []Baseline
	Profile   *Profile // if the plan asks for it
}

// A Baseline is the time that scalar code takes for the same model.
type Baseline struct {
	baseline.Entry
	Ns float64 // for a hold, or for an operation of the Markov model
}

// Speedup returns how many times faster than the baseline the queue is.
func (r Result) Speedup(b Baseline) float64 { return b.Ns / r.NsPerHold }

// A SizeError says that a plan's lanes and size are more than can be had.
type SizeError struct{ error }

// Run returns the results by size, and within a size in the order of the queues.
func (p Plan) Run() ([]Result, error) {
	if p.Progress == nil {
		p.Progress = func(string, float64) {}
	}
	// The largest size goes first, so that too little memory shows at once.
	var results []Result
	for _, size := range slices.Backward(p.Sizes) {
		ofSize, err := p.runSize(size)
		if err != nil {
			return nil, err
		}
		results = append(ofSize, results...)
	}
	return results, nil
}

func (p Plan) runSize(size int) ([]Result, error) {
	if err := checkScalar(size); err != nil && p.Baselines {
		return nil, err
	}
	var results []Result
	scalars := map[string]float64{} // the queues share these, but for their own scalar forms
	for _, queue := range p.Queues {
		r, err := p.vector(queue, size)
		if err != nil {
			return nil, err
		}
		for _, b := range p.rivals(queue) {
			if _, timed := scalars[b.Name]; !timed || b.IsOwn() {
				if scalars[b.Name], err = p.scalar(b, size); err != nil {
					return nil, err
				}
			}
			r.Baselines = append(r.Baselines, Baseline{b, scalars[b.Name]})
		}
		if p.Profile {
			if r.Profile, err = p.profile(queue, size); err != nil {
				return nil, err
			}
		}
		results = append(results, r)
	}
	return results, nil
}

func (p Plan) rivals(queue string) []baseline.Entry {
	if !p.Baselines {
		return nil
	}
	if own, ok := baseline.Own(queue); ok {
		return []baseline.Entry{baseline.Container, baseline.Tuned, own}
	}
	return []baseline.Entry{baseline.Container, baseline.Tuned}
}

func subject(name string, size int) string { return fmt.Sprintf("%s, size %d", name, size) }
