package main

import (
	"fmt"
	"io"
	"time"

	"github.com/lockstep/lockstep/sim"
)

// A meter knows how far a run has come, and shows it on a terminal.
type meter struct {
	show  func(subject string, done float64)
	erase func()
	unit  string
	last  sim.Progress
}

func newMeter(w io.Writer) *meter {
	m := &meter{}
	m.show, m.erase = progress(w)
	return m
}

// follow returns the function for the progress of a run that is about to start.
func (m *meter) follow(unit string) func(sim.Progress) {
	var (
		start time.Time
		first int // the pace is measured from the first report, as a run may carry on from earlier work
	)
	m.unit, m.last = unit, sim.Progress{}
	return func(p sim.Progress) {
		if m.last = p; start.IsZero() {
			start, first = time.Now(), p.Finished
		}
		if m.show != nil && p.Finished < p.Total {
			left := timeLeft(time.Since(start), p.Finished-first, p.Total-p.Finished)
			m.show(fmt.Sprintf("%d/%d %s%s", p.Finished, p.Total, unit, left), float64(p.Finished)/float64(p.Total))
		}
	}
}

func timeLeft(elapsed time.Duration, done, remaining int) string {
	if done <= 0 {
		return ""
	}
	switch s := elapsed.Seconds() * float64(remaining) / float64(done); {
	case s < 100:
		return fmt.Sprintf(", %.0f s left", max(s, 1))
	case s < 100*60:
		return fmt.Sprintf(", %.0f min left", s/60)
	default:
		return fmt.Sprintf(", %.1f h left", s/3600)
	}
}

func (m *meter) reached() string {
	if m.last.Total == 0 {
		return "before the first replication"
	}
	return fmt.Sprintf("after %d of %d %s", m.last.Finished, m.last.Total, m.unit)
}
