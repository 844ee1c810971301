package runner

import (
	"context"
	"errors"
	"time"

	"github.com/lockstep/lockstep/internal/system/clock"
	"github.com/lockstep/lockstep/internal/system/mem"
	"github.com/lockstep/lockstep/sim/internal/runner/chooser"
)

// A round's budget is the most events that it runs in one lane. A lane that ends or pauses is idle
// for the rest of the round, but each round has a fixed cost. So the budget shrinks
// while many lanes are idle, and grows while few are. It has no effect on the results.
const (
	minBudget     = 32
	initialBudget = 256
	maxBudget     = 1024 // a round of a usual model then takes well under a millisecond
)

// A worker is one goroutine's state. It runs the rounds of a simulator, and chooses their mode and budget.
type worker struct {
	scheduler      *scheduler
	sim            *simulator
	budget         int // of the next round in vector mode
	uncheckedBytes int // an estimate of what it has allocated since checkMemory last read the heap

	choosing   bool            // it is timing vector mode and scalar mode, to use the faster
	chooser    chooser.Chooser // returns true if scalar mode should run next; nil until the first round in vector mode
	began      clock.Instant   // the origin of the times that the chooser gets
	roundEnded time.Duration   // since began
}

// work runs jobs, each a replication of a scenario, in up to width lanes, until the scheduler has no more.
func work(ctx context.Context, s *scheduler, width int) {
	w := worker{scheduler: s, budget: initialBudget, began: clock.Now()}
	w.newSimulator(width)
	defer func() { w.sim.closeHost() }()
	endedNormally := false
	defer func() { // the model's source may call runtime.Goexit
		if sim := w.sim; !endedNormally && sim.mode == scalarMode && sim.isBusy(sim.scalarLane) {
			sim.fail(sim.scalarLane, errGoexit, "", true)
			s.exchange(sim)
		}
	}()
	for {
		if !s.exchange(w.sim) {
			if !w.sim.draining {
				break
			}
			w.halveWidth()
			continue
		}
		w.runRound()
		for i := range w.sim.outcomes {
			if o := &w.sim.outcomes[i]; o.failure != nil && !o.failure.Exact && s.wants(o.job()) && !errors.Is(o.failure, mem.ErrNoRoom) {
				o.failure = s.diagnose(ctx, o.job(), o.failure)
			}
		}
		if w.sim.overAllowance {
			w.reduceMemory()
		}
	}
	endedNormally = true
}

// choosesMode reports whether the experiment's workers time the modes.
func (e *Experiment) choosesMode() bool { return e.UseKernels && e.ChooseMode }

// newSimulator gives the worker an empty simulator, and starts the choice of the mode afresh.
func (w *worker) newSimulator(width int) {
	s := w.scheduler
	w.sim = s.newSimulator(s.UseKernels, width, s.reportMode)
	if s.choosesMode() {
		w.choosing, w.chooser = len(w.sim.lanes) > 1, nil // vectors gain nothing with one lane
		// A first round in scalar mode shows how large an event list gets, before every lane has built one.
		w.sim.setMode(scalarMode)
	}
}

// reduceMemory deals with a simulator whose lanes together have outgrown their allowance of memory. If it can,
// it finishes their jobs one at a time. Otherwise they start again, in fewer lanes.
func (w *worker) reduceMemory() {
	sim := w.sim
	if w.scheduler.choosesMode() && !sim.interrupted && sim.namedQueue == nil {
		sim.overAllowance, sim.draining, w.choosing = false, true, false
		sim.setMode(scalarMode)
		return
	}
	w.scheduler.takeBack(sim)
	w.halveWidth()
}

// halveWidth replaces the simulator with a narrower one, so that fewer large replications run at a time.
func (w *worker) halveWidth() {
	const minUsefulWidth = 4 // below this, vector mode is never faster
	width := len(w.sim.lanes) / 2
	if w.scheduler.choosesMode() && width < minUsefulWidth {
		width = 1
	}
	w.newSimulator(width)
}

func (w *worker) runRound() {
	sim := w.sim
	var events int64
	peakBefore := sim.peakListBytes
	if sim.mode == vectorMode {
		events = w.runVectorRound()
	} else {
		events, _ = sim.runRound(initialBudget)
		w.budget = min(w.budget, initialBudget) // this keeps the next trial of vector mode short
	}
	sim.eventsByMode[sim.mode] += events
	w.checkMemory(events)
	if w.choosing {
		w.chooseMode(events, sim.peakListBytes > peakBefore)
	}
}

// runVectorRound runs a round, and adapts the budget to how busy the lanes were.
func (w *worker) runVectorRound() (events int64) {
	numBusy := int64(w.sim.unstarted.Count() + w.sim.running.Count())
	events, maxInLane := w.sim.runRound(w.budget)
	switch {
	case 16*events < 15*numBusy*maxInLane: // the lanes were idle for over a sixteenth of the round
		w.budget = max(w.budget-w.budget/4, minBudget)
	case maxInLane == int64(w.budget):
		w.budget = min(w.budget+w.budget/4, maxBudget)
	}
	return events
}

// maxListBytes is the size of an event list above which vector mode is not worth a trial. The lanes'
// lists together would miss the caches at every level of their trees, and would take long to build.
const maxListBytes = 4 << 20

// chooseMode sets the mode of the next round, given how many events the last has run and whether its event lists grew.
// If a list is too large for every lane to have one, it sets overAllowance instead.
func (w *worker) chooseMode(events int64, listsGrew bool) {
	sim, now := w.sim, clock.Since(w.began)
	if listsGrew { // that cost does not recur, so hide the round from the chooser
		w.began, now, events = w.began+clock.Instant(now-w.roundEnded), w.roundEnded, 0
	}
	w.roundEnded = now
	switch isScalar, bytes := sim.mode == scalarMode, sim.scalarListBytes(); {
	case isScalar && bytes > maxListBytes: // stay in scalar mode
	case isScalar && bytes*uint64(len(sim.lanes)) > sim.allowance:
		sim.overAllowance = true
	case w.chooser == nil:
		sim.setMode(vectorMode)
		w.roundEnded = clock.Since(w.began)
		w.chooser = chooser.New(w.roundEnded)
	case w.chooser(now, events):
		sim.setMode(scalarMode)
	default:
		sim.setMode(vectorMode)
	}
}
