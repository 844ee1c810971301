package sim

import (
	"context"
	"slices"
	"time"

	"github.com/lockstep/lockstep/internal/event"
)

// Which path is faster depends on the model, the CPU and the number of replications,
// so it is timed. Both paths start the run's first jobs, in heats that double in length,
// and the last three heats decide. A model is often cheaper while it is still filling up,
// so the scalar path gets as many events for each job as the lanes do, and a long run has
// a long race. What the race has run is thrown away.

const (
	firstHeat = 512  // events in each lane
	raceShare = 0.01 // of a worker's part of the run; ten times that while the event lists grow
	raceTime  = 250 * time.Millisecond
)

// choosePath settles a path of Faster.
func (e *experiment) choosePath(ctx context.Context) {
	jobs := e.firstJob(e.own)
	if e.Path != Faster || e.path != Lanes || jobs == 0 {
		return
	}
	winner := make(chan Path, 1)
	go func() { // an event may never end, or end its goroutine
		path := Scalar
		defer func() { winner <- path }()
		path = e.race(ctx, jobs)
	}()
	select {
	case e.path = <-winner:
	case <-ctx.Done():
	}
}

func (e *experiment) race(ctx context.Context, jobs job) Path {
	share := (int64(jobs)-1)/int64(e.Workers) + 1
	width := int(min(int64(e.Width), share))
	inLanes, scalar := team{jobs: jobs, batches: []*batch{e.newBatch(Lanes, width)}}, team{jobs: jobs}
	for range min(width, 4) {
		scalar.batches = append(scalar.batches, e.newBatch(Scalar, 1))
	}
	var wins [3]int
	pending := 0
	for heat, start := 0, time.Now(); ctx.Err() == nil; heat++ {
		if wins[heat%len(wins)] = 0; inLanes.run(firstHeat<<heat) < scalar.run(firstHeat<<heat) {
			wins[heat%len(wins)] = 1
		}
		if inLanes.batches[0].crowded {
			return Scalar
		}
		enough, before := raceShare*float64(share), pending
		if pending = scalar.pending(); pending > max(before+before/8, 4*len(scalar.batches)) {
			enough *= 10
		}
		if heat+1 >= len(wins) && inLanes.progress() >= enough || heat > 0 && 2*time.Since(start) > raceTime {
			break
		}
	}
	if wins[0]+wins[1]+wins[2] >= 2 {
		return Lanes
	}
	return Scalar
}

// A team is the batches of one path.
type team struct {
	batches    []*batch
	jobs, next job
	ended      int
}

// run gives each lane about so many events, and returns the time for one.
func (t *team) run(events int64) float64 {
	start, ran := time.Now(), int64(1)
	for _, b := range t.batches {
		for left := events; left > 0 && !b.crowded && time.Since(start) < raceTime; {
			for lane := range b.lanes {
				if !b.busy(lane) {
					b.assign(lane, t.next%t.jobs)
					t.next++
				}
			}
			total, most := b.round(firstBudget)
			ran, left, t.ended = ran+total, left-max(most, 1), t.ended+len(b.done)
		}
	}
	return float64(time.Since(start)) / float64(ran)
}

// progress returns how many jobs' worth the team has run.
func (t *team) progress() float64 {
	done := float64(t.ended)
	for _, b := range t.batches {
		for lane := range b.running.Active() {
			done += b.sims[lane].Now() / b.Horizon
		}
	}
	return done
}

// pending returns the number of events that a scalar team has scheduled.
func (t *team) pending() (events int) {
	for _, b := range t.batches {
		events += b.backlog.Len(0) + slices.IndexFunc(b.sims[0].front.sorted[:], func(e event.Event) bool { return !fires(e) })
	}
	return events
}
