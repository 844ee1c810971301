package pilot

import (
	"context"
	"fmt"
	"slices"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/internal/kernel/layout"
)

const (
	queuesToTry = 3    // how many queues from the top of the ranking get a trial
	minSaving   = 0.05 // the share of the default queue auto's time that another queue must save to be recommended
)

// advise fills in the Trials, Queue and Reason of a report that already has its ranking.
//
// The ranking times the queues by themselves, which is not how a run uses them: a run keeps its
// earliest events in a sorted array, and moves the others to and from the queue in batches. With
// auto it uses a structure of its own in place of a queue. So a queue is recommended only after a
// trial, which times the model itself.
func (p *Pilot) advise(ctx context.Context, t *Trace, r *Report) (err error) {
	r.Queue = calendar.Auto
	if r.MaxPending <= layout.SortedEvents {
		r.Reason = fmt.Sprintf("the queue does not matter, as a run keeps its first %d events out of it, and the most that were pending is %d", layout.SortedEvents, r.MaxPending)
		return nil
	}
	if ok, err := p.canRunTrial(ctx, t); !ok {
		r.Reason = "a run as far as the recording's clock has too few events to time; record more events"
		return err
	}
	var queues []string
	for _, timing := range r.Ranking[:min(queuesToTry, len(r.Ranking))] {
		if !timing.GaveUp {
			queues = append(queues, timing.Queue)
		}
	}
	if r.Trials, err = p.runTrials(ctx, t, queues); err != nil {
		return err
	}
	r.Reason = fmt.Sprintf("no other queue saved the model %.0f%% of its time", 100*minSaving)
	if best := chooseTrial(r.Trials); best > 0 {
		r.Queue = r.Trials[best].Queue
		r.Reason = fmt.Sprintf("the model took %.0f%% less time with it than with auto", 100*saving(r.Trials, best))
	}
	return nil
}

// chooseTrial returns the index of the trial to recommend. trials[0] must be auto's, which is
// chosen unless another saves at least minSaving.
func chooseTrial(trials []Trial) int {
	if best := slices.Index(trials, slices.MinFunc(trials, byNsPerEvent)); saving(trials, best) >= minSaving {
		return best
	}
	return 0
}

// saving returns the share of auto's time that trials[i] saves.
func saving(trials []Trial, i int) float64 { return 1 - trials[i].NsPerEvent/trials[0].NsPerEvent }
