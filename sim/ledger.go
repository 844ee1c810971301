package sim

import (
	"math"
	"slices"
	"sync"
	"sync/atomic"
)

// A ledger hands out the jobs of an experiment, and collects their outcomes.
//
// Jobs end in any order. Whatever depends on an order is done as they become part
// of the unbroken run of finished replications from 0, so it is the same for any
// number of workers and lanes. A shard's ledger knows a replication by its place.
type ledger struct {
	*experiment
	workers int64
	// keep, if it is set, gets each job that finishes, under the mutex.
	keep    func(*outcome)
	reports reportMode // of its batches
	// cutoff is the first job that is not wanted. It only falls, and only under the mutex.
	cutoff atomic.Int64

	mutex    sync.Mutex
	next     job   // the first that no worker has had
	returned []job // that workers have given back, in rising order
	unpooled int   // bytes of histograms and waiting models beyond the unbroken run
	changed  sync.Cond
	reportQueue
	sheets   []sheet // by scenario
	capacity int     // of each, in replications
	finished int64   // jobs
	eventsIn [modes]int64
	whole    int // the length of the unbroken run
	failure  *Error
	shortage error         // of memory, if that ends the run
	rule     *stoppingRule // if there is a Precision
	stopped  bool          // by that
	resumed  int64         // jobs that came from a file
	gaps     job           // below this, histograms from a file may wait for a job that it lacked
}

// mostUnpooled is how far new jobs may run ahead of one that takes long.
const mostUnpooled = 32 << 20

func (e *experiment) newLedger() *ledger {
	l := &ledger{experiment: e, sheets: make([]sheet, len(e.scenarios)), reports: reportInOrder, reportQueue: newReportQueue()}
	l.changed.L = &l.mutex
	l.cutoff.Store(int64(e.firstJob(e.own)))
	records := 1
	if e.windows {
		records, l.reports = records+len(e.pauses), reportForValues
	}
	for i, s := range e.scenarios {
		layout := &s.layout
		if e.format1 {
			layout = new(layout.Format1())
		}
		l.sheets[i] = newSheet(layout, records, e.Antithetic)
	}
	if e.Precision.wanted() {
		l.rule = e.newStoppingRule(l.sheets)
	}
	return l
}

func (l *ledger) wants(j job) bool { return int64(j) < l.cutoff.Load() }

// exchange takes a batch's outcomes, drops its jobs that are no longer wanted, and
// gives it new ones. It reports whether the batch has any.
func (l *ledger) exchange(b *batch) bool {
	var busy int64
	for lane := range b.busyLanes().Active() {
		if l.wants(b.lanes[lane].job) {
			busy++
		} else {
			b.drop(lane)
		}
	}
	if len(b.done) == 0 && busy > 0 && !b.wantsJobs { // a lane that was left free can wait for the next outcome
		return true
	}

	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.enterAll(b)
	for busy == 0 && l.tooFarAhead() && len(l.returned) == 0 && l.wants(l.next) {
		l.changed.Wait()
	}
	// Towards the end, no worker takes more than its share of what is left.
	share := min(max(0, l.cutoff.Load()-l.finished-1)/l.workers+1, int64(b.room()))
	b.wantsJobs = false
	for lane := 0; lane < len(b.lanes) && busy < share; lane++ {
		if b.busy(lane) {
			continue
		}
		j, ok := l.take()
		if !ok {
			break
		}
		b.assign(lane, j)
		busy++
	}
	return busy > 0
}

// take returns the first job that nobody has, if it may start.
func (l *ledger) take() (j job, ok bool) {
	if len(l.returned) > 0 {
		j, l.returned = l.returned[0], l.returned[1:]
		return j, l.wants(j)
	}
	if l.tooFarAhead() || !l.wants(l.next) {
		return 0, false
	}
	j = l.next
	l.next++
	l.skipResumed()
	return j, true
}

// tooFarAhead reports whether the next job must wait. One for which the waiting
// histograms themselves wait never does.
func (l *ledger) tooFarAhead() bool {
	return l.unpooled > mostUnpooled && l.next >= max(l.gaps, l.firstJob(l.whole+1))
}

func (l *ledger) skipResumed() {
	for ; l.resumed > 0; l.next++ {
		if place, scenario := l.place(l.next); !l.sheets[scenario].has(place) {
			return
		}
	}
}

// giveBack takes a batch's outcomes, and its other jobs to start anew.
func (l *ledger) giveBack(b *batch) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.enterAll(b)
	for lane := range b.busyLanes().Active() {
		l.returned = append(l.returned, b.lanes[lane].job)
	}
	slices.Sort(l.returned)
}

func (l *ledger) enterAll(b *batch) {
	if !l.halted.Load() {
		for m, events := range b.eventsIn {
			l.eventsIn[m] += events
		}
		b.eventsIn = [modes]int64{}
	}
	for i := range b.done {
		l.enterFromRun(&b.done[i])
	}
	b.done = b.done[:0]
	l.changed.Broadcast()
	l.reportInTurn()
}

// enterFromRun is enter for an outcome that no file has.
func (l *ledger) enterFromRun(o *outcome) {
	if l.format1 && o.failure == nil && o.ended == nil {
		record := o.record()
		_, scenario := l.place(o.job)
		record.ToFormat1(l.sheets[scenario].layout)
		*o = outcomeOf(&record)
	}
	l.enter(o)
}

func (l *ledger) enter(o *outcome) {
	place, scenario := l.place(o.job)
	switch {
	case !l.wants(o.job):
		return
	case o.failure != nil:
		l.failure, l.shortage = o.failure, nil
		l.cutoff.Store(int64(o.job))
		return
	case !l.reserve(place):
		return
	case o.ended != nil:
		l.enqueue(*o)
		return
	}
	if l.keep != nil {
		l.keep(o)
	}
	l.sheets[scenario].enter(place, o)
	l.unpooled += bytesOf(o.histograms)
	for l.finished++; !l.stopped && l.isWhole(l.whole); l.whole++ {
		for i := range l.sheets {
			l.unpooled -= l.sheets[i].include(l.whole)
		}
		if l.rule != nil && l.rule.stops(l.whole+1) {
			l.stopped, l.failure, l.shortage = true, nil, nil
			l.cutoff.Store(int64(l.firstJob(l.whole + 1)))
		}
	}
}

func (l *ledger) isWhole(replication int) bool {
	for i := range slices.Backward(l.sheets) { // the last is likely to be the last to end
		if !l.sheets[i].has(replication) {
			return false
		}
	}
	return true
}

// complete reports whether the run has all that it was asked for.
func (l *ledger) complete() bool { return l.whole == l.own || l.stopped }

// imprecise reports whether the run has a Precision, and has not reached it.
func (l *ledger) imprecise() bool { return l.rule != nil && (!l.stopped || len(l.rule.warnings) > 0) }

// halt ends the run where it is, and reports whether that cut it short. The ledger
// takes no outcome afterwards.
func (l *ledger) halt() (early bool) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	early = !l.complete()
	l.cutoff.Store(0)
	l.halted.Store(true)
	l.changed.Broadcast()
	return early
}

func (l *ledger) progress() Progress {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	finished, total := l.finished, l.firstJob(l.own)
	switch {
	case l.stopped:
		total = l.firstJob(l.whole)
		finished = int64(total)
	case l.rule != nil:
		total = min(total, max(job(finished+1), l.firstJob(l.rule.forecast())))
	}
	return Progress{int(finished), int(min(total, math.MaxInt)), int(min(l.resumed, finished))}
}
