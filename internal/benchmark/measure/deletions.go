package measure

import (
	"time"

	"github.com/lockstep/lockstep/hold"
	"github.com/lockstep/lockstep/internal/queue/linked"
	"github.com/lockstep/lockstep/internal/system/clock"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/unified"
)

// deletions returns the nanoseconds of one DeleteMin, for all lanes, in the hold model.
func (p Plan) deletions(q unified.Queue, size int) (float64, error) {
	return p.best(float64(p.Holds), func() (time.Duration, error) {
		watch := &stopwatch{Queue: q}
		m, err := hold.New(watch, p.config(size))
		if err == nil {
			err = m.Run(p.Holds)
		}
		// A coarse clock can make either sum the larger.
		return max(watch.inside-watch.idle, watch.inside/16), err
	})
}

// A stopwatch times a queue's DeleteMin, and what reading the clock adds to that.
type stopwatch struct {
	unified.Queue
	inside, idle time.Duration
}

func (w *stopwatch) DeleteMin(active, found lanes.Mask, times []float64, id []uint32) bool {
	start := clock.Now()
	first := clock.Since(start)
	second := clock.Since(start)
	result := w.Queue.DeleteMin(active, found, times, id)
	w.inside, w.idle = w.inside+clock.Since(start)-second, w.idle+second-first
	return result
}

// scalarQueues is as much of a unified.Queue as the hold model needs, made of a
// scalar queue for each lane. All lanes are always active.
type scalarQueues struct {
	unified.Queue // nil
	width, size   int
	newQueue      func() linked.Scalar
	queues        []linked.Scalar
}

func (s *scalarQueues) Lanes() int { return s.width }

func (s *scalarQueues) Reset(lanes.Mask) {
	s.queues = make([]linked.Scalar, s.width)
	for lane := range s.queues {
		s.queues[lane] = s.newQueue()
		s.queues[lane].Grow(s.size)
	}
}

func (s *scalarQueues) Insert(_ lanes.Mask, time []float64, id []uint32) error {
	for lane, q := range s.queues {
		q.Insert(time[lane], id[lane])
	}
	return nil
}

func (s *scalarQueues) DeleteMin(_, _ lanes.Mask, time []float64, id []uint32) bool {
	for lane, q := range s.queues {
		time[lane], id[lane] = q.DeleteMin()
	}
	return true
}
