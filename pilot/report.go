package pilot

import (
	"fmt"
	"strings"

	"github.com/lockstep/lockstep/internal/numeric/checksum"
)

// A Report is what a pilot has found.
type Report struct {
	Fit
	Ranking []Timing
	// Trials holds the trial of auto, and then those of the queues at the top of the ranking whose
	// replays finished. It is empty if there was nothing to try, and Reason then says why.
	Trials []Trial
	// Queue is the value to give sim.Options.Queue, and Reason a clause that says why.
	Queue, Reason string
}

// String returns the report as tables for people.
func (r *Report) String() string {
	var text strings.Builder
	fmt.Fprintf(&text, "The trace: lanes %d, events %d, operations %d.\n", r.Lanes, r.Events, r.Operations)
	fmt.Fprintf(&text, "alpha %.3f, beta %.3f; %.1f%% of the insertions tie with the one before.\n", r.Alpha, r.Beta, 100*r.Ties)
	fmt.Fprintf(&text, "A lane's queue has %.1f events on average, and %d at most.\n\n", r.MeanSize, r.MaxSize)

	width := len("queue")
	for _, t := range r.Ranking {
		width = max(width, len(t.Queue))
	}
	row := func(queue, ns, last string) { fmt.Fprintf(&text, "%-*s  %8s  %s\n", width, queue, ns, last) }
	row("queue", "ns/op", "checksum")
	for _, t := range r.Ranking {
		switch ns := fmt.Sprintf("%.1f", t.NsPerOp); {
		case !t.GaveUp:
			row(t.Queue, ns, checksum.Text(t.Checksum))
		case t.NsPerOp > 0:
			row(t.Queue, ns, "too slow: stopped part of the way")
		default:
			row(t.Queue, "", "too slow: stopped while filling")
		}
	}
	if len(r.Trials) > 0 {
		text.WriteString("\nThe model itself, on one core:\n")
		row("queue", "ns/event", "path")
		for _, t := range r.Trials {
			row(t.Queue, fmt.Sprintf("%.1f", t.NsPerEvent), string(t.Path))
		}
	}
	fmt.Fprintf(&text, "\nUse %s: %s.\n", r.Queue, r.Reason)
	return text.String()
}
