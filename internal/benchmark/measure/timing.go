package measure

import (
	"time"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/hold"
	"github.com/lockstep/lockstep/internal/benchmark/baseline"
	"github.com/lockstep/lockstep/internal/system/clock"
)

// best returns the lowest time for one hold, in rounds of so many.
func (p Plan) best(holds float64, round func() (time.Duration, error)) (float64, error) {
	lowest, err := fastest(share(len(p.Queues)*len(p.Sizes)*max(1, p.Passes)), round)
	return float64(lowest) / holds, err
}

func (p Plan) vector(queue string, size int) (Result, error) {
	name := subject(queue, size)
	q, err := calendar.New(queue, p.Lanes, size)
	if err != nil {
		return Result{}, SizeError{err}
	}
	r := Result{Queue: queue, Size: size}
	r.NsPerHold, err = p.best(float64(p.Lanes)*float64(p.Holds), func() (time.Duration, error) {
		p.Progress(name+", filling", 0)
		m, err := hold.New(q, p.config(size))
		if err != nil {
			return 0, err
		}
		elapsed, err := p.run(m, name)
		r.MeanClock, r.Checksum = m.MeanClock(), m.Checksum()
		return elapsed, err
	})
	return r, err
}

func (p Plan) config(size int) hold.Config {
	return hold.Config{Size: size, Dist: p.Dist, Seed: p.Seed}
}

// run does the plan's holds, and returns how long they took.
func (p Plan) run(m *hold.Model, name string) (time.Duration, error) {
	return inStrides(p.Holds, p.Lanes, m.Run, func(done float64) bool {
		p.Progress(name, done)
		return true
	})
}

// scalar runs replications one after another, each with the caches to itself.
func (p Plan) scalar(b baseline.Entry, size int) (float64, error) {
	if err := checkScalar(size); err != nil { // the queue may have taken the room
		return 0, err
	}
	holds := min(p.Holds, scalarHolds)
	replications := scalarReplications(p.Lanes, holds, size)
	p.Progress(subject(b.Title, size), 0)
	return p.best(float64(replications*holds), func() (elapsed time.Duration, _ error) {
		for replication := range uint64(replications) {
			m := b.New(size, baseline.NewIncrements(p.Dist, p.Seed, replication))
			start := clock.Now()
			m.Run(holds)
			elapsed += clock.Since(start)
		}
		return elapsed, nil
	})
}
