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
// number of workers and lanes.
type ledger struct {
	*experiment
	workers int
	// cutoff is the first job that is not wanted. It only falls, and only under the mutex.
	cutoff atomic.Int64

	mutex    sync.Mutex
	next     job     // the first that no worker has had
	sheets   []sheet // by scenario
	finished int64   // jobs
	whole    int     // the length of the unbroken run
	failure  *Error
	failed   job    // which has that failure
	gauge    *gauge // if there is a Precision
	precise  bool
}

func (e *experiment) newLedger(workers int) *ledger {
	l := &ledger{experiment: e, workers: workers, sheets: make([]sheet, len(e.scenarios))}
	l.cutoff.Store(int64(e.firstJob(e.Replications)))
	records := 1
	if e.windows {
		records += len(e.pauses)
	}
	for i, s := range e.scenarios {
		l.sheets[i] = newSheet(s.anatomy, records)
	}
	if e.Precision.wanted() {
		l.gauge = e.newGauge(l.sheets)
	}
	return l
}

// exchange takes a batch's outcomes, drops its jobs that are no longer wanted, and
// gives it new ones. It reports whether the batch has any.
func (l *ledger) exchange(b *batch) bool {
	cutoff, busy := l.cutoff.Load(), 0
	for lane := range b.lanes {
		if !b.busy(lane) {
			continue
		}
		if int64(b.lanes[lane].job) < cutoff {
			busy++
		} else {
			b.drop(lane)
		}
	}
	if len(b.done) == 0 && busy > 0 { // a lane that is free now was left so for a reason that still holds
		return true
	}

	l.mutex.Lock()
	defer l.mutex.Unlock()
	for i := range b.done {
		l.enter(&b.done[i])
	}
	// Towards the end, no worker takes more than its share of what is left.
	cutoff = l.cutoff.Load()
	share := max(0, cutoff-l.finished-1)/int64(l.workers) + 1
	for lane := 0; lane < len(b.lanes) && int64(busy) < share && int64(l.next) < cutoff; lane++ {
		if !b.busy(lane) {
			b.assign(lane, l.next)
			l.next++
			busy++
		}
	}
	return busy > 0
}

func (l *ledger) enter(o *outcome) {
	switch {
	case int64(o.job) >= l.cutoff.Load():
		return
	case o.failure != nil:
		l.failure, l.failed = o.failure, o.job
		l.cutoff.Store(int64(o.job))
		return
	}
	replication, scenario := l.split(o.job)
	l.sheets[scenario].enter(replication, o)
	for l.finished++; !l.precise && l.isWhole(l.whole); l.whole++ {
		for i := range l.sheets {
			l.sheets[i].include(l.whole, l.Antithetic)
		}
		if l.gauge != nil && l.gauge.reached(l.whole+1) {
			l.precise, l.failure = true, nil
			l.cutoff.Store(int64(l.firstJob(l.whole + 1)))
		}
	}
}

func (l *ledger) isWhole(replication int) bool {
	for i := range slices.Backward(l.sheets) { // the last is likely to be the last to end
		if events := l.sheets[i].events; replication >= len(events) || events[replication] == unfinished {
			return false
		}
	}
	return true
}

// halt ends the run where it is, and reports whether that cut it short. The ledger
// takes no outcome afterwards.
func (l *ledger) halt() (early bool) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	early = l.whole < l.Replications && !l.precise
	l.cutoff.Store(0)
	return early
}

func (l *ledger) progress() Progress {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	finished, total := l.finished, l.firstJob(l.Replications)
	switch {
	case l.precise:
		total = l.firstJob(l.whole)
		finished = int64(total)
	case l.gauge != nil:
		total = min(total, max(job(finished+1), l.firstJob(l.gauge.forecast())))
	}
	return Progress{int(finished), int(min(total, math.MaxInt))}
}
