package pilot

import (
	"context"
	"fmt"
	"slices"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// A ranking is of the queues alone. A run keeps its first events out of a named queue and
// moves the others in batches, and with auto it has an event list of its own. So only a
// trial of the model can recommend a name.
const (
	finalists = 3
	margin    = 0.05 // of auto's time, which a name must save
)

// advise completes a report that has its ranking.
func (p *Pilot) advise(ctx context.Context, t *Trace, r *Report) (err error) {
	r.Queue = calendar.Auto
	if r.MaxPending <= layout.SortedEvents {
		r.Reason = fmt.Sprintf("the queue does not matter, as a run keeps its first %d events out of it, and the most that were pending is %d", layout.SortedEvents, r.MaxPending)
		return nil
	}
	if telling, err := p.hasTrial(ctx, t); !telling {
		r.Reason = "a run as far as the recording's clock has too few events to time; record more events"
		return err
	}
	var queues []string
	for _, timing := range r.Ranking[:min(finalists, len(r.Ranking))] {
		if !timing.GaveUp {
			queues = append(queues, timing.Queue)
		}
	}
	if r.Trials, err = p.try(ctx, t, queues); err != nil {
		return err
	}
	r.Reason = fmt.Sprintf("no other queue saved the model %.0f%% of its time", 100*margin)
	if best := choose(r.Trials); best > 0 {
		r.Queue = r.Trials[best].Queue
		r.Reason = fmt.Sprintf("the model took %.0f%% less time with it than with auto", 100*saving(r.Trials, best))
	}
	return nil
}

// choose returns the index of the trial to recommend. The first is auto's.
func choose(trials []Trial) int {
	if best := slices.Index(trials, slices.MinFunc(trials, byNsPerEvent)); saving(trials, best) >= margin {
		return best
	}
	return 0
}

func saving(trials []Trial, i int) float64 { return 1 - trials[i].NsPerEvent/trials[0].NsPerEvent }
