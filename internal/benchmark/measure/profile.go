package measure

import (
	"fmt"
	"slices"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/hold"
	"github.com/lockstep/lockstep/internal/benchmark/baseline"
	"github.com/lockstep/lockstep/unified"
)

// A Profile is the paper's analysis of one queue at one size.
type Profile struct {
	DeleteMin, Insert *unified.Profile
	Prediction        *Prediction // nil where delete-min has no loop
}

// A Prediction sets the model of delete-min's speed-up over its scalar form
// beside a measurement that the model has not seen.
type Prediction struct {
	unified.SpeedupModel
	FittedAt []int // sizes
	unified.Sample
}

// sampleHolds bounds the holds of a sample in each lane.
const sampleHolds = 1000

func (p Plan) profile(queue string, size int) (*Profile, error) {
	profile, err := p.count(queue, size)
	own, hasOwn := baseline.Own(queue)
	if err != nil || !hasOwn || profile.DeleteMin.MeanLoops() == 0 {
		return profile, err
	}

	p.Holds = min(p.Holds, sampleHolds)
	prediction := new(Prediction)
	var samples []unified.Sample
	for _, other := range otherSizes(size) {
		s, err := p.sample(queue, own, other)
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
	prediction.Sample, err = p.sample(queue, own, size)
	return profile, err
}

// otherSizes returns sizes on both sides of one, or only below one that is large.
func otherSizes(size int) []int {
	const large = 10_000
	sizes := []int{size / 4, size / 2, 2 * size, 4 * size}
	if size > large {
		sizes = []int{size / 8, size / 4, size / 2}
	}
	return slices.DeleteFunc(sizes, func(n int) bool { return n == 0 })
}

func (p Plan) count(queue string, size int) (*Profile, error) {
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
	if _, err = p.run(m, subject(queue, size)+", counting"); err == nil && profile.DeleteMin.Calls == 0 {
		err = fmt.Errorf("%s runs as scalar Go here, which counts nothing; profile it on a 64-bit, little-endian machine", queue)
	}
	return profile, err
}

// sample counts and times the same deletions.
func (p Plan) sample(queue string, own baseline.Entry, size int) (unified.Sample, error) {
	counted, err := p.count(queue, size)
	if err != nil {
		return unified.Sample{}, err
	}
	s := unified.Sample{MeanLoops: counted.DeleteMin.MeanLoops(), MaxLoops: counted.DeleteMin.MaxLoops()}
	q, err := calendar.New(queue, p.Lanes, size)
	if err != nil {
		return s, SizeError{err}
	}
	if s.Unified, err = p.deletions(q, size); err != nil {
		return s, err
	}
	s.Scalar, err = p.deletions(&scalarQueues{width: p.Lanes, size: size, newQueue: own.Queue}, size)
	return s, err
}
