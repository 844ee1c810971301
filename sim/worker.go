package sim

import (
	"context"
	"errors"
	"time"

	"github.com/lockstep/lockstep/internal/system/clock"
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
	w := worker{ledger: l, budget: firstBudget, began: clock.Now()}
	w.setBatch(e.path, width)
	returned := false
	defer func() {
		if b := w.batch; !returned && b.mode == scalarMode && b.busy(b.current) {
			b.fail(b.current, errGoexit, "", true)
			l.exchange(b)
		}
	}()
	for {
		if !l.exchange(w.batch) {
			if !w.batch.draining {
				break
			}
			w.narrow()
			continue
		}
		w.round()
		b := w.batch
		for i, o := range b.done {
			if o.failure != nil && !o.failure.exact && l.wants(o.job) && !errors.Is(o.failure, ErrMemory) {
				b.done[i].failure = e.diagnose(ctx, o.job, o.failure)
			}
		}
		if b.overAllowance {
			w.reduceMemory()
		}
	}
	returned = true
}

// A worker runs the rounds of one batch at a time.
type worker struct {
	*ledger
	batch      *batch
	budget     int             // of a round in vectorMode
	began      clock.Instant   // the origin of the chooser's clock
	roundEnded time.Duration   // on that clock
	unchecked  int             // bytes that it may have allocated since checkMemory last looked
	choosing   bool            // between the modes
	chooser    chooser.Chooser // nil until the vectors have their first round
}

func (w *worker) setBatch(path Path, width int) {
	w.batch = w.newBatch(path, width, w.reports)
	if path == Faster {
		w.startChoosing()
	}
}

// startChoosing begins with a scalar round. That shows the size of a replication's
// event list, before all lanes have built one.
func (w *worker) startChoosing() {
	w.choosing, w.chooser = len(w.batch.lanes) > 1, nil // a vector with one lane at work gains nothing
	w.batch.switchTo(scalarMode)
}

func (w *worker) startTiming() {
	w.batch.switchTo(vectorMode)
	w.roundEnded = clock.Since(w.began)
	w.chooser = chooser.New(w.roundEnded)
}

// reduceMemory deals with a batch that is over its allowance. It keeps the work that has been done if the scalar
// path can take it over, and else the jobs start again.
func (w *worker) reduceMemory() {
	b := w.batch
	if w.path == Faster && !b.interrupted && b.queued == nil {
		b.overAllowance, b.draining, w.choosing = false, true, false
		b.switchTo(scalarMode)
		return
	}
	w.giveBack(b)
	w.narrow()
}

// narrow replaces the batch. Large replications, or runaway ones, go fewer at a time.
func (w *worker) narrow() {
	const leastWidth = 4 // at which vectors can be ahead
	width := len(w.batch.lanes) / 2
	if w.path == Faster && width < leastWidth {
		width = 1
	}
	w.setBatch(w.path, width)
}

func (w *worker) round() {
	b := w.batch
	var events int64
	peakBefore := b.peakListBytes
	if b.mode == vectorMode {
		events = w.vectorRound()
	} else {
		events, _ = b.round(firstBudget)
		w.budget = min(w.budget, firstBudget) // which keeps a trial of the vectors short
	}
	b.eventsIn[b.mode] += events
	w.checkMemory(events)
	if w.choosing {
		w.choose(events, b.peakListBytes > peakBefore)
	}
}

// mostListBytes is the size of an event list above which lanes are not worth a trial. Their
// lists together would miss the caches at every level of the tree, and take long to build.
const mostListBytes = 4 << 20

// choose sets the mode of the next round, from the events of the last and whether its lists grew.
func (w *worker) choose(events int64, listsGrew bool) {
	b, now := w.batch, clock.Since(w.began)
	if listsGrew { // a cost that does not recur, so the clock leaves the round out
		w.began, now, events = w.began+clock.Instant(now-w.roundEnded), w.roundEnded, 0
	}
	w.roundEnded = now
	switch isScalar, bytes := b.mode == scalarMode, b.scalarListBytes(); {
	case isScalar && bytes > mostListBytes: // the mode stays
	case isScalar && bytes*uint64(len(b.lanes)) > b.allowance:
		b.overAllowance = true
	case w.chooser == nil:
		w.startTiming()
	case w.chooser(now, events):
		b.switchTo(scalarMode)
	default:
		b.switchTo(vectorMode)
	}
}

func (w *worker) vectorRound() (events int64) {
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
	_, err := e.replay(ctx, j, nil, reportNever)
	if exact, ok := errors.AsType[*Error](err); ok {
		return exact
	}
	return failure
}
