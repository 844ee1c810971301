package team

import (
	"runtime"
	"time"

	"github.com/lockstep/lockstep/internal/system/clock"
)

// A Spinner waits without giving up its core, since waking a thread takes as long as
// hundreds of events. If the worker that it waits for needs that very core, spinning only does
// harm. So it sits out more and more waits while it fails.
type Spinner struct {
	enabled        bool
	penalty, skips int
}

const (
	spinTime   = 200 * time.Microsecond
	maxPenalty = 256
)

// NewSpinner returns a spinner for one of so many workers. It spins only if each can have a core.
func NewSpinner(workers int) Spinner {
	return Spinner{enabled: workers > 1 && workers <= min(runtime.GOMAXPROCS(0), runtime.NumCPU())}
}

// Spin reports whether done has come true.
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
