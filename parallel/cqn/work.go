package cqn

import (
	"math"
	"sync"
	"time"

	"github.com/lockstep/lockstep/internal/system/clock"
)

// work is the paper's synthetic computation. It does a fixed amount of arithmetic, and does not
// poll the clock, because that would count the time in which a worker has no core as work.
//
//go:noinline
func work(x uint64, steps int64) uint64 {
	for range steps {
		x = (x ^ x>>29 + 1) * 0x9e3779b97f4a7c15
	}
	return x
}

// stepsFor returns the steps that take about d on this machine.
func stepsFor(d time.Duration) int64 {
	if d == 0 {
		return 0
	}
	return int64(min(math.Ceil(d.Seconds()/stepSeconds()), 1<<62))
}

// stepSeconds returns the time of one step of work. It is measured once, so that all runs within a
// program do the same work.
var stepSeconds = sync.OnceValue(func() float64 {
	const enough = time.Millisecond // long enough that the cost of reading the clock is negligible
	var product uint64
	timed := func(steps int64) time.Duration {
		start := clock.Now()
		product = work(product, steps)
		return clock.Since(start)
	}
	best := math.Inf(1)
	for trials, steps := 0, int64(1<<12); trials < 10; {
		if took := timed(steps); took < enough {
			steps *= 2
		} else {
			best, trials = min(best, took.Seconds()/float64(steps)), trials+1
		}
	}
	return best
})
