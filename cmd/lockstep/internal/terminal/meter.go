package terminal

import (
	"fmt"
	"io"
	"time"

	"github.com/lockstep/lockstep/internal/text/plural"
	"github.com/lockstep/lockstep/sim"
)

// A Meter records how many replications of a run have finished. On a terminal it shows that as a bar,
// with an estimate of the time left.
type Meter struct {
	show  func(subject string, done float64) // nil without a terminal
	erase func()
	unit  string
	last  sim.Progress
}

// NewMeter returns a Meter that draws on w, if w is a terminal.
func NewMeter(w io.Writer) *Meter {
	m := &Meter{}
	m.show, m.erase = ProgressBar(w)
	return m
}

// Follow resets the meter, and returns the [sim.Options.Progress] for a run that is about to start.
// The unit names what is counted, such as "replication".
func (m *Meter) Follow(unit string) func(sim.Progress) {
	var (
		start time.Time
		first int // the replications finished at the first report; those resumed from a result file took no time
	)
	m.unit, m.last = unit, sim.Progress{}
	return func(p sim.Progress) {
		m.last = p
		if start.IsZero() {
			start, first = time.Now(), p.Finished
		}
		if m.show != nil && p.Finished < p.Total {
			left := timeLeft(time.Since(start), p.Finished-first, p.Total-p.Finished)
			m.show(fmt.Sprintf("%d/%s%s", p.Finished, plural.Count(p.Total, unit), left), float64(p.Finished)/float64(p.Total))
		}
	}
}

// timeLeft returns a clause such as ", 3 min left", or "" if nothing is done yet.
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

// Reached says how far the run has come, as in "after 3 of 8 replications".
func (m *Meter) Reached() string {
	if !m.Started() {
		return "before the first replication"
	}
	return fmt.Sprintf("after %d of %s", m.last.Finished, plural.Count(m.last.Total, m.unit))
}

// Started reports whether the run has reported any progress.
func (m *Meter) Started() bool { return m.last.Total > 0 }

// Erase removes the bar, so that other text can be printed.
func (m *Meter) Erase() { m.erase() }
