package sim

import (
	"fmt"

	"github.com/lockstep/lockstep/internal/system/mem"
)

// ErrMemory matches, by [errors.Is], the error of a run for which the machine, its control
// group or the process's limits have no room. Results that come with it have the replications
// from 0 up to the first that has not finished.
var ErrMemory = mem.ErrNoRoom

// These are rough upper bounds of what summing up and printing the results take, beside their values.
const (
	metricSummaryBytes      = 1200
	replicationSummaryBytes = 32 // for the one metric that is being worked on
)

// replicationBytes returns what the sheets need for each replication.
func (l *ledger) replicationBytes() uint64 {
	bytes := uint64(replicationSummaryBytes)
	for i := range l.sheets {
		bytes += l.sheets[i].replicationBytes()
	}
	return bytes
}

func (l *ledger) summaryBytes() (bytes uint64) {
	for i := range l.sheets {
		bytes += metricSummaryBytes * uint64(len(l.sheets[i].moments))
	}
	return bytes
}

// reserve makes room in every sheet for a replication. If there is none, it ends the
// run after those for which there is, and reports false.
func (l *ledger) reserve(place int) bool {
	if place < l.capacity {
		return true
	}
	wanted := l.capacity + min(max(l.capacity, place+1-l.capacity), l.own-l.capacity)
	if l.rule == nil && wanted >= l.own/8 { // all will be needed, and each step leaves a copy as garbage
		wanted = l.own
	}
	// Smaller steps would spend more on copying than they gain.
	least := min(max(place+1, l.capacity+l.capacity/16), wanted)
	each, summary := l.replicationBytes(), l.summaryBytes()
	bytes, err := mem.Fit(summary+each*uint64(least-l.capacity), summary+each*uint64(wanted-l.capacity))
	if err == nil {
		wanted = l.capacity + int((bytes-summary)/each)
	}
	for i := 0; i < len(l.sheets) && err == nil; i++ {
		err = l.sheets[i].grow(wanted)
	}
	if err != nil {
		l.endForMemory(l.capacity, fmt.Errorf("sim: the results of over %d replications do not fit: %w", l.capacity, err))
		return false
	}
	l.capacity = wanted
	return true
}

// endForMemory ends the run after so many replications. The mutex must be held.
func (l *ledger) endForMemory(replications int, err error) {
	if end := l.firstJob(replications); l.wants(end) {
		l.cutoff.Store(int64(end))
		l.failure, l.shortage = nil, err // any failure is of a later job
		l.changed.Broadcast()
	}
}

// fitWorkers returns the number of workers, and of lanes in each, that leave room for the
// results and for lines to grow. Neither number changes a result.
func (l *ledger) fitWorkers(workers, width int) (int, int) {
	var lane uint64
	for _, s := range l.scenarios {
		lane = max(lane, l.laneBytes(s))
	}
	lanes := 1
	if l.usesVectors(l.path) {
		lanes = width
	}
	const workerBytes = 256 << 10 // its stack, and its buffers of variates
	lane += workerBytes / uint64(lanes)
	wanted, results := 2*lane*uint64(lanes*workers), l.summaryBytes()
	if mem.IsSmall(wanted) {
		return workers, width
	}
	values := uint64(min(float64(l.replicationBytes())*float64(l.own-l.capacity), 1<<60))
	room, _ := mem.Fit(0, wanted+results+values) // nothing is required, so it cannot fail
	if l.rule == nil && results+values < room {  // any other run ends at its precision, or when it is full
		results += values
	}
	if fit := (room - min(results, room)) / (2 * lane); fit < uint64(lanes*workers) {
		return max(int(fit)/lanes, 1), max(min(int(fit), width), 1)
	}
	return workers, width
}

// laneBytes estimates what a lane of a scenario takes once its lines and histograms are in use.
func (e *experiment) laneBytes(s *scenario) uint64 {
	const (
		lineBytes      = 256
		histogramBytes = 12 << 10  // its bins, and their packed copy
		groupBytes     = 100 << 10 // its counts for batch means
	)
	bytes := 2*uint64(s.plan.Bytes()) + lineBytes*uint64(len(s.managed)) // the model is in rows too
	for i := range s.statistics {
		if s.statistics[i].statisticKind == histogramKind {
			bytes += histogramBytes
		}
	}
	if len(e.pauses) > e.restarts {
		bytes += groupBytes * uint64(len(s.layout.Histograms))
	}
	return bytes + 8*uint64(s.layout.Width())*uint64(2+len(e.pauses))
}

// checkMemory ends the run if what a worker has allocated leaves too little memory. Growing lines
// and event lists ask for theirs beforehand, but histograms in transit and a model's own Go do not.
func (w *worker) checkMemory(events int64) {
	const bytesPerEvent, interval = 16, 1 << 20 // so it looks after 65,536 events at the latest
	w.unchecked += bytesPerEvent * int(events)
	for i := range w.batch.done {
		o := &w.batch.done[i]
		w.unchecked += bytesPerEvent + 8*len(o.values) + bytesOf(o.histograms)
	}
	if w.unchecked < interval {
		return
	}
	w.unchecked = 0
	if err := mem.CheckHeap(); err != nil {
		w.mutex.Lock()
		defer w.mutex.Unlock()
		w.endForMemory(w.whole, fmt.Errorf("sim: the running replications do not fit: %w", err))
	}
}
