package measure

import (
	"fmt"
	"slices"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/hold"
	"github.com/lockstep/lockstep/internal/benchmark/baseline"
	"github.com/lockstep/lockstep/unified"
)

// A Profile is the analysis that Chuang, Rego and Mathur make of one queue at one size: how
// often each basic block of its operations runs, and what speed-up that predicts.
type Profile struct {
	DeleteMin, Insert *unified.Profile
	Prediction        *Prediction // nil if the queue has no scalar form, or its delete-min has not looped
}

// A Prediction holds a cost model that predicts delete-min's speed-up over the queue's scalar
// form, and a measurement to check the model against. The model is fitted at other sizes, so it
// has not seen that measurement.
type Prediction struct {
	unified.SpeedupModel
	FittedAt       []int // the sizes at which the model was fitted
	unified.Sample       // measured at the profile's own size
}

// maxSampleHolds limits the holds in each lane for one sample of the speed-up model.
const maxSampleHolds = 1000

// profile counts the named queue's basic blocks at one size. It adds a prediction if the queue has
// a scalar form and its delete-min loops.
func (p Plan) profile(queue string, size int) (*Profile, error) {
	profile, err := p.countBlocks(queue, size)
	scalarForm, hasScalarForm := baseline.ScalarForm(queue)
	if err != nil || !hasScalarForm || profile.DeleteMin.MeanLoops() == 0 {
		return profile, err
	}

	p.Holds = min(p.Holds, maxSampleHolds)
	prediction := new(Prediction)
	var samples []unified.Sample
	for _, other := range otherSizes(size) {
		s, err := p.takeSample(queue, scalarForm, other)
		if err != nil {
			return nil, err
		}
		if s.MeanLoops > 0 {
			samples, prediction.FittedAt = append(samples, s), append(prediction.FittedAt, other)
		}
	}
	if prediction.SpeedupModel, err = unified.FitSpeedup(samples); err != nil {
		return nil, err
	}
	profile.Prediction = prediction
	prediction.Sample, err = p.takeSample(queue, scalarForm, size)
	return profile, err
}

// otherSizes returns the sizes at which to fit the model for size: some below and some above it,
// or only sizes below it if it is large.
func otherSizes(size int) []int {
	const large = 10_000
	sizes := []int{size / 4, size / 2, 2 * size, 4 * size}
	if size > large {
		sizes = []int{size / 8, size / 4, size / 2}
	}
	return slices.DeleteFunc(sizes, func(n int) bool { return n == 0 })
}

// countBlocks runs the plan's holds with the queue's profiling turned on. The result has no
// prediction yet.
func (p Plan) countBlocks(queue string, size int) (*Profile, error) {
	q, err := calendar.New(queue, p.Lanes, size)
	if err != nil {
		return nil, SizeError{err}
	}
	m, err := hold.New(q, p.config(size))
	if err != nil {
		return nil, err
	}
	profile := new(Profile)
	profile.DeleteMin, profile.Insert = q.(unified.Profiler).Profile()
	_, err = p.timeHolds(m, progressLabel(queue, size)+", counting")
	if err == nil && profile.DeleteMin.Calls == 0 {
		err = fmt.Errorf("%s runs as scalar Go here, which counts nothing; profile it on a 64-bit, little-endian machine", queue)
	}
	return profile, err
}

// takeSample counts the loop iterations of delete-min at one size, and times the same deletions
// in lanes and in the scalar form.
func (p Plan) takeSample(queue string, scalarForm baseline.Entry, size int) (unified.Sample, error) {
	counted, err := p.countBlocks(queue, size)
	if err != nil {
		return unified.Sample{}, err
	}
	s := unified.Sample{MeanLoops: counted.DeleteMin.MeanLoops(), MaxLoops: counted.DeleteMin.MaxLoops()}
	q, err := calendar.New(queue, p.Lanes, size)
	if err != nil {
		return s, SizeError{err}
	}
	if s.Unified, err = p.timeDeletions(q, size); err != nil {
		return s, err
	}
	s.Scalar, err = p.timeDeletions(&scalarQueues{width: p.Lanes, size: size, newQueue: scalarForm.Queue}, size)
	return s, err
}
