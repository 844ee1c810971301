package runner

import (
	"errors"
	"slices"
	"time"

	"github.com/lockstep/lockstep/sim/internal/estimate"
)

// A model's method Report may have side effects, so it must be called only for replications that count
// in the results, and in their order. Whether a replication counts is known only when all earlier ones have
// finished, since one of those may fail or reach the precision. So a replication that has ended
// leaves a snapshot of its model in the scheduler's queue, and its lane goes on to another job.

// A reportMode says when the model's method Report is called.
type reportMode uint8

const (
	reportEagerly reportMode = iota // by the simulator, whenever it needs the metrics; Report.Final is always false
	reportInOrder                   // through the queue; but a method that has called MarkPure is called eagerly
	reportAtEnd                     // by the simulator, at the end of its only replication, with Report.Final true
	reportNever                     // for diagnose, whose replay must have no side effects
)

// A reportQueue holds the outcomes whose Report is still to be called. The scheduler's mutex guards it.
type reportQueue struct {
	waiting map[job]outcome
	// calling is a semaphore. A worker holds it while it calls Report, which it does without the mutex.
	calling chan struct{}
}

func newReportQueue() reportQueue {
	return reportQueue{waiting: map[job]outcome{}, calling: make(chan struct{}, 1)}
}

// queuedBytes returns about how much memory an outcome holds while it is in the queue.
func (o *outcome) queuedBytes() int {
	return o.modelSnapshot.Bytes + 8*len(o.Values) + estimate.HistogramBytes(o.Histograms)
}

// queueReport puts an outcome into the queue. It copies the values, which belong to a lane.
func (s *scheduler) queueReport(o outcome) {
	o.Values = slices.Clone(o.Values)
	s.modelReports.waiting[o.job()] = o
	s.pendingBytes += o.queuedBytes()
}

// callDueReports calls Report for the replications that are next in order, unless another worker is doing so.
// The mutex must be held, and is unlocked during each call.
func (s *scheduler) callDueReports() {
	for len(s.modelReports.waiting) > 0 && s.isReadyToReport(s.prefix) {
		select {
		case s.modelReports.calling <- struct{}{}:
			s.reportReplication(s.prefix)
		default:
			return
		}
	}
}

// isReadyToReport reports whether the replication with an index is wanted, and has ended in every scenario.
func (s *scheduler) isReadyToReport(index int) bool {
	for i := range slices.Backward(s.samples) {
		j := s.firstJob(index) + job(i)
		if _, queued := s.modelReports.waiting[j]; !s.wants(j) || !queued && !s.samples[i].Has(index) {
			return false
		}
	}
	return true
}

// reportReplication calls Report for each scenario of a replication, and then releases the semaphore.
func (s *scheduler) reportReplication(index int) {
	defer func() {
		<-s.modelReports.calling
		s.changed.Broadcast()
	}()
	for j := s.firstJob(index); j < s.firstJob(index+1) && s.wants(j); j++ {
		if o, queued := s.modelReports.waiting[j]; queued {
			s.reportJob(&o)
		}
	}
}

// reportJob calls Report for a queued outcome, and then adds the outcome to the results. It unlocks the mutex while
// the model's code runs.
func (s *scheduler) reportJob(o *outcome) {
	snapshot, bytes := o.modelSnapshot, o.queuedBytes()
	where, err := "", errGoexit // this stays if Report never returns
	defer func() {
		if err != nil {
			_, scenario := s.indexOf(o.job())
			o.failure = newFailure(s.scenarios[scenario], &snapshot.Sim, err, where, true)
		}
		s.mutex.Lock()
		delete(s.modelReports.waiting, o.job())
		s.pendingBytes -= bytes
		o.modelSnapshot = nil
		s.addNewOutcome(o)
		snapshot.Release()
	}()
	s.mutex.Unlock()
	where, err = snapshot.FinalReport(&o.Record)
}

// errGoexit is the failure of a model that has called runtime.Goexit, as testing.T.Fatal does.
var errGoexit = errors.New("the model has ended its goroutine")

// stopReports waits for the replication whose Report is being called, if any, and prevents all later calls.
// It gives up after cancelTimeout, and then only halting the scheduler prevents them.
func (s *scheduler) stopReports() {
	select {
	case s.modelReports.calling <- struct{}{}: // never released
	case <-time.After(cancelTimeout):
	}
}
