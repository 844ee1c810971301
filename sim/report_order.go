package sim

import (
	"errors"
	"reflect"
	"slices"
	"sync"
	"time"
	"unsafe"
)

// Whether a replication counts is known only when all before it have been entered: one of
// those may fail, or reach the precision. A model's method Report must not see any other.
// So a replication that has ended leaves its lane and waits, with its model, for its turn.

// A reportMode says when a batch calls the method Report.
type reportMode uint8

const (
	reportForValues reportMode = iota // whenever its metrics are needed
	reportInOrder                     // as above if it is pure, and otherwise in the ledger's order
	reportFinal                       // at the end of the one replication, which counts
	reportNever
)

// callsReport reports whether the batch itself calls a lane's Report when it records the lane.
func (b *batch) callsReport(l *lane) bool {
	switch {
	case b.reports == reportNever, b.defersReport(l):
		return false
	case b.reports == reportFinal:
		return l.hasReport
	}
	return len(l.reported) > 0
}

func (b *batch) defersReport(l *lane) bool {
	return b.reports == reportInOrder && l.hasReport && !l.pureReport
}

// An endedReplication is what the method Report needs of a replication that has left its lane.
type endedReplication struct {
	*scenario
	model    reflect.Value
	sim      Sim
	measured bool // it has outlasted its warm-up
	bytes    int  // about as many as it holds

	storage []uint64 // for the model's managed slices, if they are copies
}

// spareReplications saves short replications most of the cost of their copies.
var spareReplications = sync.Pool{New: func() any { return new(endedReplication) }}

// detach takes the model out of a lane that has been recorded.
func (b *batch) detach(lane int) *endedReplication {
	l, e := &b.lanes[lane], spareReplications.Get().(*endedReplication)
	e.scenario, e.model, e.sim.control, e.measured = l.scenario, b.takeModel(lane), b.sims[lane].control, b.hasMeasured(l)
	b.reclaim(l)
	body, words := l.locate(l.body, e.model.Addr().UnsafePointer()), 0
	for _, m := range l.managed {
		words += (len(*find[header](body, m.part))*m.elementSize + 7) / 8 // the length counts elements
	}
	if e.bytes = int(unsafe.Sizeof(*e)) + l.plan.Bytes() + 8*words; b.kernels != nil { // the lane keeps the originals
		e.copyManagedSlices(body, words)
	}
	return e
}

// copyManagedSlices moves them to the storage. A kernel has grown them, so they hold no pointer.
func (e *endedReplication) copyManagedSlices(b body, words int) {
	e.storage = slices.Grow(e.storage[:0], words)[:words]
	rest := e.storage
	for _, m := range e.managed {
		slice := find[header](b, m.part)
		if bytes := len(*slice) * m.elementSize; bytes > 0 {
			elements := unsafe.Slice((*byte)(unsafe.Pointer(&rest[0])), bytes)
			copy(elements, unsafe.Slice(unsafe.SliceData(*slice), bytes))
			*slice, rest = elements[:len(*slice):len(*slice)], rest[(bytes+7)/8:]
		}
	}
}

// complete calls the method Report, and gives an outcome its metrics or its failure.
func (e *endedReplication) complete(o *outcome, r *Report) {
	metrics := len(e.layout.Metrics)
	first := metrics - len(e.resources) - len(e.reported)
	r.final, r.values, r.extras, r.histograms = true, o.values[:first], o.values[metrics:], o.histograms
	where, err := r.fill(e.model, &e.sim, e.reported)
	if o.histograms = r.histograms; err == nil {
		err = e.checkValues(o.values, e.measured)
	}
	if err != nil {
		e.fail(o, err, where)
	}
}

func (e *endedReplication) fail(o *outcome, cause error, where string) {
	o.failure = &Error{e.name, e.sim.Replication(), e.seed, e.sim.Now(), where, cause, true}
}

// A reportQueue has the outcomes that wait for their Report. The ledger's mutex guards it.
type reportQueue struct {
	waiting map[job]outcome
	// turn is full while a worker calls Report, which it does without the mutex.
	turn    chan struct{}
	scratch Report
}

func newReportQueue() reportQueue {
	return reportQueue{waiting: map[job]outcome{}, turn: make(chan struct{}, 1)}
}

func (o *outcome) waitingBytes() int { return o.ended.bytes + 8*len(o.values) + bytesOf(o.histograms) }

// enqueue keeps an outcome whose Report is still to be called.
func (l *ledger) enqueue(o outcome) {
	o.values = slices.Clone(o.values)
	l.waiting[o.job] = o
	l.unpooled += o.waitingBytes()
}

// reportInTurn enters the waiting outcomes whose turn has come, unless another worker is doing so.
func (l *ledger) reportInTurn() {
	for len(l.waiting) > 0 && l.hasEnded(l.whole) {
		select {
		case l.turn <- struct{}{}:
			l.reportReplication(l.whole)
		default:
			return
		}
	}
}

// hasEnded reports whether a replication is wanted, and has ended in every scenario.
func (l *ledger) hasEnded(place int) bool {
	for i := range slices.Backward(l.sheets) {
		j := l.firstJob(place) + job(i)
		if _, waits := l.waiting[j]; !l.wants(j) || !waits && !l.sheets[i].has(place) {
			return false
		}
	}
	return true
}

func (l *ledger) reportReplication(place int) {
	defer func() {
		<-l.turn
		l.changed.Broadcast()
	}()
	for j := l.firstJob(place); j < l.firstJob(place+1) && l.wants(j); j++ {
		if o, waits := l.waiting[j]; waits {
			l.report(&o)
		}
	}
}

// report unlocks the mutex for as long as the model's code runs.
func (l *ledger) report(o *outcome) {
	ended, bytes, returned := o.ended, o.waitingBytes(), false
	defer func() {
		if !returned {
			ended.fail(o, errGoexit, "")
		}
		l.mutex.Lock()
		delete(l.waiting, o.job)
		o.ended, l.unpooled = nil, l.unpooled-bytes
		l.enterFromRun(o)
		*ended = endedReplication{storage: ended.storage}
		spareReplications.Put(ended)
	}()
	l.mutex.Unlock()
	ended.complete(o, &l.scratch)
	returned = true
}

var errGoexit = errors.New("the model has ended its goroutine")

// endReports lets the replication whose Report is being called be entered, and no other after it.
func (l *ledger) endReports() {
	select {
	case l.turn <- struct{}{}:
	case <-time.After(patience):
	}
}
