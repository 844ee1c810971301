package team

import (
	"runtime"
	"time"

	"github.com/lockstep/lockstep/internal/system/clock"
)

// A Spinner busy-waits for a short time, because waking a parked thread takes as long as handling
// hundreds of simulation events. But if the worker that it waits for needs this very core, spinning
// only does harm. So it backs off exponentially: each time that a spin times out, it skips the
// spinning in more of the following calls.
type Spinner struct {
	enabled        bool
	penalty, skips int // the calls to skip after the next timeout, and the calls still to skip now
}

const (
	spinTime   = 200 * time.Microsecond
	maxPenalty = 256
)

// NewSpinner returns a spinner for one worker out of the given number. It spins only if there are
// several workers, and each can have a core.
func NewSpinner(workers int) Spinner {
	return Spinner{enabled: workers > 1 && workers <= min(runtime.GOMAXPROCS(0), runtime.NumCPU())}
}

// Spin polls done for a short time, and reports whether it returned true. If not, the caller should
// block. A spinner that is disabled or backing off returns false without calling done.
func (s *Spinner) Spin(done func() bool) bool {
	if !s.enabled {
		return false
	}
	if s.skips > 0 {
		s.skips--
		return false
	}
	for start := clock.Now(); clock.Since(start) < spinTime; {
		for range 64 {
			if done() {
				s.penalty /= 2
				return true
			}
		}
	}
	s.skips, s.penalty = s.penalty, min(2*s.penalty+1, maxPenalty)
	return false
}
