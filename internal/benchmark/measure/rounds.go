package measure

import (
	"fmt"
	"math"
	"time"

	"github.com/lockstep/lockstep/internal/system/clock"
	"github.com/lockstep/lockstep/internal/system/mem"
)

// Budget is the time after which a timing starts no further round. Tests shorten it.
var Budget = 150 * time.Millisecond

// share returns the budget of one of some timings. More than five share that of five.
func share(timings int) time.Duration { return Budget * 5 / time.Duration(max(5, timings)) }

const (
	// stride is about how many steps, over all lanes, lie between two reports
	// of progress.
	stride = 1 << 20

	// scalarHolds bounds a baseline's round, as all of a long run would take minutes.
	scalarHolds = 1 << 17

	// scalarBytes is the most that a baseline needs for an event.
	scalarBytes = 48
)

// fastest repeats a round until the budget is spent, and returns the lowest time.
// Other work on the machine only ever adds to it.
func fastest(budget time.Duration, round func() (time.Duration, error)) (time.Duration, error) {
	lowest := time.Duration(math.MaxInt64)
	for start := clock.Now(); lowest == math.MaxInt64 || clock.Since(start) < budget; {
		elapsed, err := round()
		if err != nil {
			return 0, err
		}
		if elapsed > 0 { // a coarse clock can miss a short round
			lowest = min(lowest, elapsed)
		}
	}
	return lowest, nil
}

// inStrides times so many steps of each lane. Between strides the clock stands still,
// and proceed is told how far they have got, from 0 to 1.
func inStrides(steps, lanes int, run func(steps int) error, proceed func(done float64) bool) (elapsed time.Duration, _ error) {
	for left, more := steps, true; left > 0 && more; {
		some, start := min(left, stride/lanes), clock.Now()
		if err := run(some); err != nil {
			return 0, err
		}
		elapsed += clock.Since(start)
		left -= some
		more = proceed(1 - float64(left)/float64(steps))
	}
	return elapsed, nil
}

func scalarReplications(lanes, steps, size int) int {
	return min(lanes, max(1, scalarHolds/max(steps, size)))
}

// checkScalar returns an error if a baseline of a size does not fit.
func checkScalar(size int) error {
	if err := mem.Check(scalarBytes * uint64(size)); err != nil {
		return SizeError{fmt.Errorf("a baseline of %d events does not fit: %w", size, err)}
	}
	return nil
}
