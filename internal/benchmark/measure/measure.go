// Package measure times the hold models on vector queues and on the scalar baselines, in one run
// and on one core. A [Plan] times the hold model, and a [MarkovPlan] the Markov hold model. Both
// repeat each timing and keep the lowest. One repetition is called a round; see rounds.go.
//
// A size is the number of events in each lane. A queue's scalar form is the same data structure in
// plain Go, for one replication; see [baseline.ScalarForm].
package measure

import (
	"fmt"
	"slices"

	"github.com/lockstep/lockstep/hold"
	"github.com/lockstep/lockstep/internal/benchmark/baseline"
)

// A Plan says what to time: each of the queues at each of the sizes.
type Plan struct {
	Queues       []string
	Sizes        []int // in ascending order
	Lanes        int
	Holds        int // in each lane; a baseline does at most maxBaselineSteps
	Dist         hold.Dist
	Seed         uint64
	Baselines    bool // also time the scalar baselines
	Profile      bool // also make each queue's [Profile]; every queue must then be [InLanes]
	RunsInBudget int  // the number of calls of Run that share one time budget; 0 means 1

	// Progress, unless it is nil, is called with a label for the current timing and the
	// share of that timing that is done, from 0 to 1. The calls are not timed.
	Progress func(label string, done float64)
}

// A Result is the outcome for one queue at one size.
type Result struct {
	Queue     string
	Size      int
	NsPerHold float64 // for one hold in one lane
	MeanClock float64 // the simulated time at the end, averaged over the lanes
	Checksum  uint64
	Baselines []Baseline
	Profile   *Profile // if the plan asks for it
}

// A Baseline is the time that scalar code takes for the same model.
type Baseline struct {
	baseline.Entry
	Ns float64 // for a hold, or for an operation of the Markov model
}

// Speedup returns how many times as fast as the baseline the queue is.
func (r Result) Speedup(b Baseline) float64 { return b.Ns / r.NsPerHold }

// A SizeError says that a plan's number of lanes or its size is out of range, or needs more
// memory than there is.
type SizeError struct{ error }

// Run does the timings. The results are ordered by size, and within a size as the queues are.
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

// runSize returns the result of each queue at one size.
func (p Plan) runSize(size int) ([]Result, error) {
	if err := checkBaselineFits(size); err != nil && p.Baselines {
		return nil, err
	}
	var results []Result
	baselineNs := map[string]float64{} // by name; scalar forms may share a name, so each is timed anew
	for _, queue := range p.Queues {
		r, err := p.timeQueue(queue, size)
		if err != nil {
			return nil, err
		}
		for _, b := range p.baselinesFor(queue) {
			if _, timed := baselineNs[b.Name]; !timed || b.IsScalarForm() {
				if baselineNs[b.Name], err = p.timeBaseline(b, size); err != nil {
					return nil, err
				}
			}
			r.Baselines = append(r.Baselines, Baseline{b, baselineNs[b.Name]})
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

// baselinesFor returns the baselines to compare a queue with: container/heap, the tuned heap
// and, if the queue has one, its scalar form, in that order.
func (p Plan) baselinesFor(queue string) []baseline.Entry {
	if !p.Baselines {
		return nil
	}
	if scalarForm, ok := baseline.ScalarForm(queue); ok {
		return []baseline.Entry{baseline.Container, baseline.Tuned, scalarForm}
	}
	return []baseline.Entry{baseline.Container, baseline.Tuned}
}

func progressLabel(name string, size int) string { return fmt.Sprintf("%s, size %d", name, size) }
