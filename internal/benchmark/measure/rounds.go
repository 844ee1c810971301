package measure

import (
	"fmt"
	"math"
	"time"

	"github.com/lockstep/lockstep/internal/system/clock"
	"github.com/lockstep/lockstep/internal/system/mem"
)

// Budget is the time after which a timing starts no further round, that is, repetition. A plan
// of more than five timings gives each less; see budgetPerTiming. Tests and bench/page shorten it.
var Budget = 150 * time.Millisecond

// budgetPerTiming returns the budget of one timing in a plan of the given number of timings. Up
// to five get [Budget] each, and more than five share five times Budget.
func budgetPerTiming(timings int) time.Duration { return Budget * 5 / time.Duration(max(5, timings)) }

const (
	// stepsPerChunk is about how many steps, summed over the lanes, lie between two reports of
	// progress. A step is a hold, or an operation of the Markov model.
	stepsPerChunk = 1 << 20

	// maxBaselineSteps limits the steps in a baseline's round, because repeating all of a long
	// run in scalar code would take minutes.
	maxBaselineSteps = 1 << 17

	// baselineBytesPerEvent is the maximum memory that any baseline needs for an event.
	baselineBytesPerEvent = 48
)

// lowestTime calls round until the budget has passed and at least one call has returned a time
// above 0. It returns the lowest such time.
func lowestTime(budget time.Duration, round func() (time.Duration, error)) (ns float64, _ error) {
	var lowest clock.Lowest
	for start := clock.Now(); math.IsInf(lowest.Value(), 1) || clock.Since(start) < budget; {
		elapsed, err := round()
		if err != nil {
			return 0, err
		}
		if elapsed > 0 { // a coarse clock can miss a short round
			lowest.Record(float64(elapsed))
		}
	}
	return lowest.Value(), nil
}

// timeInChunks times the given number of steps in each lane, by calling run for one chunk of
// them at a time. After each chunk it calls progress, untimed, with the share that is done, and
// stops if progress returns false.
func timeInChunks(steps, lanes int, run func(steps int) error, progress func(done float64) bool) (elapsed time.Duration, _ error) {
	for left, more := steps, true; left > 0 && more; {
		chunk, start := min(left, stepsPerChunk/lanes), clock.Now()
		if err := run(chunk); err != nil {
			return 0, err
		}
		elapsed += clock.Since(start)
		left -= chunk
		more = progress(1 - float64(left)/float64(steps))
	}
	return elapsed, nil
}

// baselineReplications returns how many replications a baseline runs in a round: one for each
// lane, but fewer if their steps or their filling would exceed maxBaselineSteps.
func baselineReplications(lanes, steps, size int) int {
	return min(lanes, max(1, maxBaselineSteps/max(steps, size)))
}

// checkBaselineFits returns a [SizeError] if a baseline with size events does not fit in memory.
func checkBaselineFits(size int) error {
	if err := mem.Check(baselineBytesPerEvent * uint64(size)); err != nil {
		return SizeError{fmt.Errorf("a baseline of %d events does not fit: %w", size, err)}
	}
	return nil
}
