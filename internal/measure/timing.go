package measure

import (
	"fmt"
	"math"
	"time"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/hold"
	"github.com/lockstep/lockstep/internal/baseline"
	"github.com/lockstep/lockstep/internal/mem"
)

// Budget is the time after which a timing starts no further round. Tests shorten it.
var Budget = 150 * time.Millisecond

// budget shares that of five timings among a plan of more, such as the whole table.
func (p Plan) budget() time.Duration {
	return Budget * 5 / time.Duration(max(5, len(p.Queues)*len(p.Sizes)*max(1, p.Passes)))
}

const (
	// stride is about how many holds, over all lanes, lie between two reports
	// of progress.
	stride = 1 << 20

	// scalarHolds bounds a baseline's round. Its time for a hold does not
	// depend on how many it does, and all of a long run's would take minutes.
	scalarHolds = 1 << 17

	// scalarBytes is the most that a baseline needs for an event.
	scalarBytes = 48
)

// best repeats a round of so many holds until the budget is spent, and returns
// the lowest time for one hold. Other work on the machine only ever adds to it.
func (p Plan) best(holds float64, round func() (time.Duration, error)) (float64, error) {
	lowest := time.Duration(math.MaxInt64)
	for start := time.Now(); lowest == math.MaxInt64 || time.Since(start) < p.budget(); {
		elapsed, err := round()
		if err != nil {
			return 0, err
		}
		if elapsed > 0 { // a coarse clock can miss a short round
			lowest = min(lowest, elapsed)
		}
	}
	return float64(lowest) / holds, nil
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
func (p Plan) run(m *hold.Model, name string) (elapsed time.Duration, _ error) {
	for left := p.Holds; left > 0; {
		holds, start := min(left, stride/p.Lanes), time.Now()
		if err := m.Run(holds); err != nil {
			return 0, err
		}
		elapsed += time.Since(start)
		left -= holds
		p.Progress(name, 1-float64(left)/float64(p.Holds))
	}
	return elapsed, nil
}

// checkScalar returns an error if the plan has baselines and they do not fit.
func (p Plan) checkScalar(size int) error {
	if !p.Baselines {
		return nil
	}
	if err := mem.Check(scalarBytes * uint64(size)); err != nil {
		return SizeError{fmt.Errorf("a baseline of %d events does not fit: %w", size, err)}
	}
	return nil
}

// scalar runs replications one after another, each with the caches to itself.
func (p Plan) scalar(b baseline.Entry, size int) (float64, error) {
	if err := p.checkScalar(size); err != nil { // the queue may have taken the room
		return 0, err
	}
	holds := min(p.Holds, scalarHolds)
	replications := min(p.Lanes, max(1, scalarHolds/max(holds, size)))
	p.Progress(subject(b.Title, size), 0)
	return p.best(float64(replications*holds), func() (elapsed time.Duration, _ error) {
		for replication := range uint64(replications) {
			m := b.New(size, baseline.NewIncrements(p.Dist, p.Seed, replication))
			start := time.Now()
			m.Run(holds)
			elapsed += time.Since(start)
		}
		return elapsed, nil
	})
}
