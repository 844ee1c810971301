package measure

import (
	"time"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/hold"
	"github.com/lockstep/lockstep/internal/benchmark/baseline"
	"github.com/lockstep/lockstep/internal/system/clock"
)

// lowestNsPerHold calls round repeatedly, and returns the lowest time for one hold. Each call must do
// the given number of holds, and return how long they took.
func (p Plan) lowestNsPerHold(holds float64, round func() (time.Duration, error)) (float64, error) {
	ns, err := lowestTime(budgetPerTiming(len(p.Queues)*len(p.Sizes)*max(1, p.RunsInBudget)), round)
	return ns / holds, err
}

// timeQueue times the named vector queue at one size. The result has no baselines or profile
// yet.
func (p Plan) timeQueue(queue string, size int) (Result, error) {
	name := progressLabel(queue, size)
	q, err := calendar.New(queue, p.Lanes, size)
	if err != nil {
		return Result{}, SizeError{err}
	}
	r := Result{Queue: queue, Size: size}
	r.NsPerHold, err = p.lowestNsPerHold(float64(p.Lanes)*float64(p.Holds), func() (time.Duration, error) {
		p.Progress(name+", filling", 0)
		m, err := hold.New(q, p.config(size))
		if err != nil {
			return 0, err
		}
		elapsed, err := p.timeHolds(m, name)
		r.MeanClock, r.Checksum = m.MeanClock(), m.Checksum()
		return elapsed, err
	})
	return r, err
}

func (p Plan) config(size int) hold.Config {
	return hold.Config{Size: size, Dist: p.Dist, Seed: p.Seed}
}

// timeHolds does the plan's holds on m, reports progress under name, and returns how long the
// holds took.
func (p Plan) timeHolds(m *hold.Model, name string) (time.Duration, error) {
	return timeInChunks(p.Holds, p.Lanes, m.Run, func(done float64) bool {
		p.Progress(name, done)
		return true
	})
}

// timeBaseline returns the nanoseconds that a baseline takes for one hold. It may run fewer holds
// and replications than the plan has. The replications run one after another, so each has the
// caches to itself.
func (p Plan) timeBaseline(b baseline.Entry, size int) (float64, error) {
	if err := checkBaselineFits(size); err != nil { // the vector queue may have used up the memory
		return 0, err
	}
	holds := min(p.Holds, maxBaselineSteps)
	replications := baselineReplications(p.Lanes, holds, size)
	p.Progress(progressLabel(b.Title, size), 0)
	return p.lowestNsPerHold(float64(replications*holds), func() (elapsed time.Duration, _ error) {
		for replication := range uint64(replications) {
			m := b.New(size, baseline.NewIncrements(p.Dist, p.Seed, replication))
			start := clock.Now()
			m.Run(holds)
			elapsed += clock.Since(start)
		}
		return elapsed, nil
	})
}
