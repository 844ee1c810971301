package measure

import (
	"time"

	"github.com/lockstep/lockstep/hold"
	"github.com/lockstep/lockstep/internal/queue/adapter"
	"github.com/lockstep/lockstep/internal/system/clock"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/unified"
)

// timeDeletions runs the hold model on q, and returns the nanoseconds that one call of DeleteMin
// takes for all lanes together.
func (p Plan) timeDeletions(q unified.Queue, size int) (float64, error) {
	return p.lowestNsPerHold(float64(p.Holds), func() (time.Duration, error) {
		timer := &deletionTimer{Queue: q}
		m, err := hold.New(timer, p.config(size))
		if err == nil {
			err = m.Run(p.Holds)
		}
		// With a coarse clock the overhead can come out above the total, so keep at least a 16th of the total.
		return max(timer.total-timer.overhead, timer.total/16), err
	})
}

// A deletionTimer wraps a queue and times its DeleteMin. It also times reading the clock, so
// that this overhead can be subtracted.
type deletionTimer struct {
	unified.Queue
	total    time.Duration // in DeleteMin, including one reading of the clock for each call
	overhead time.Duration // of one reading of the clock for each call
}

func (w *deletionTimer) DeleteMin(active, found lanes.Mask, times []float64, id []uint32) bool {
	start := clock.Now()
	firstReading := clock.Since(start)
	secondReading := clock.Since(start)
	result := w.Queue.DeleteMin(active, found, times, id)
	w.total += clock.Since(start) - secondReading
	w.overhead += secondReading - firstReading
	return result
}

// scalarQueues implements as much of unified.Queue as the hold model needs, with one scalar
// queue for each lane. It treats every lane as active.
type scalarQueues struct {
	unified.Queue // nil: the hold model calls none of the other methods
	width, size   int
	newQueue      func() adapter.Scalar
	queues        []adapter.Scalar
}

func (s *scalarQueues) Lanes() int { return s.width }

func (s *scalarQueues) Reset(lanes.Mask) {
	s.queues = make([]adapter.Scalar, s.width)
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
