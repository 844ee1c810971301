package sim

import (
	"context"
	"errors"
	"runtime"
	"time"

	"github.com/lockstep/lockstep/sim/internal/chooser"
)

// Lanes that end or pause in a round idle until its end, and each round has a fixed
// cost. So the budget shrinks while many idle, and grows while few do. It has no
// effect on the results.
const (
	leastBudget = 16
	firstBudget = 256
	mostBudget  = 1024 // a round of a usual model then takes well under a millisecond
)

// work runs jobs until the ledger has no more.
func (e *experiment) work(ctx context.Context, l *ledger, width int) {
	w := worker{ledger: l, budget: firstBudget, began: time.Now()}
	if w.setBatch(e.path, width); w.batch.guarded {
		runtime.LockOSThread() // whose flag the guard reads
		defer runtime.UnlockOSThread()
	}
	returned := false
	defer func() {
		if b := w.batch; !returned && b.path == Scalar && b.busy(b.current) {
			b.fail(b.current, errors.New("the model has ended its goroutine"), "", true)
			l.exchange(b)
		}
	}()
	for l.exchange(w.batch) {
		w.round()
		b := w.batch
		for i, o := range b.done {
			if o.failure != nil && !o.failure.exact && l.wants(o.job) {
				b.done[i].failure = e.diagnose(ctx, o.job, o.failure)
			}
		}
		if b.crowded { // large replications, or runaway ones, go fewer at a time
			if l.giveBack(b); w.chooser != nil { // memory bounds them now, and they need not start again a second time
				w.setBatch(Faster, 1)
			} else {
				w.setBatch(Lanes, len(b.lanes)/2)
			}
		}
	}
	returned = true
}

// A worker runs the rounds of one batch at a time.
type worker struct {
	*ledger
	batch   *batch
	budget  int // of a round in lanes
	began   time.Time
	chooser chooser.Chooser // nil unless the path is to be timed
}

func (w *worker) setBatch(path Path, width int) {
	switch w.batch, w.chooser = w.newBatch(path, width), nil; {
	case path != Faster:
	case width == 1: // a vector with one lane at work gains nothing
		w.batch.switchTo(Scalar)
	default:
		w.chooser = chooser.New(time.Since(w.began))
	}
}

func (w *worker) round() {
	b := w.batch
	var events int64
	if b.path == Scalar {
		events, _ = b.round(firstBudget)
		b.lead -= events
		w.budget = min(w.budget, firstBudget) // which keeps a trial of the lanes short
	} else {
		events = w.lanesRound()
		b.lead += events
	}
	switch {
	case b.diverged:
		w.chooser = nil
		b.switchTo(Lanes)
	case w.chooser == nil:
	case w.chooser(time.Since(w.began), events):
		b.switchTo(Scalar)
	default:
		b.switchTo(Lanes)
	}
}

func (w *worker) lanesRound() (events int64) {
	lanes := int64(w.batch.fresh.Count() + w.batch.running.Count())
	events, most := w.batch.round(w.budget)
	switch {
	case 16*events < 15*lanes*most:
		w.budget = max(w.budget/2, leastBudget)
	case most == int64(w.budget):
		w.budget = min(w.budget+w.budget/4, mostBudget)
	}
	return events
}

// diagnose replays a failure that is not exact. Where scalar Go and lanes differ,
// the replay may not fail, and the failure then stands as it is.
func (e *experiment) diagnose(ctx context.Context, j job, failure *Error) *Error {
	_, err := e.replay(ctx, j, nil)
	if exact, ok := errors.AsType[*Error](err); ok {
		return exact
	}
	return failure
}
