package runner

import (
	"fmt"

	"github.com/lockstep/lockstep/internal/system/mem"
	"github.com/lockstep/lockstep/sim/internal/estimate"
)

// Go ends a program that runs out of memory. This file makes a run stop
// in good time instead, so that it can return what has finished.

// replicationBytes returns the memory that each replication takes in the samples and the results.
func (s *scheduler) replicationBytes() uint64 {
	bytes := uint64(32) // scratch for the one metric that is being estimated
	for i := range s.samples {
		bytes += s.samples[i].ReplicationBytes()
	}
	return bytes
}

// summaryBytes returns the memory that the results take besides replicationBytes for each replication.
func (s *scheduler) summaryBytes() (bytes uint64) {
	for i := range s.samples {
		bytes += s.samples[i].SummaryBytes()
	}
	return bytes
}

// reserveOrStop makes room in every sample for the replication with an index. If there is no
// memory for that, it ends the run after the replications that fit, and reports false.
func (s *scheduler) reserveOrStop(index int) bool {
	if index < s.capacity {
		return true
	}
	wanted := s.capacity + min(max(s.capacity, index+1-s.capacity), s.shardSize-s.capacity) // usually double
	if s.rule == nil && wanted >= s.shardSize/8 {                                           // all will be needed, and each doubling leaves the old copy as garbage
		wanted = s.shardSize
	}
	required := min(max(index+1, s.capacity+s.capacity/16), wanted) // smaller steps would spend too long copying
	each, summary := s.replicationBytes(), s.summaryBytes()
	bytes, err := mem.Fit(summary+each*uint64(required-s.capacity), summary+each*uint64(wanted-s.capacity))
	if err == nil {
		wanted = s.capacity + int((bytes-summary)/each)
	}
	for i := 0; i < len(s.samples) && err == nil; i++ {
		err = s.samples[i].Grow(wanted)
	}
	if err != nil {
		s.stopForMemory(s.capacity, fmt.Errorf("sim: the results of over %d replications do not fit: %w", s.capacity, err))
		return false
	}
	s.capacity = wanted
	return true
}

// stopForMemory ends the run after the given number of replications, unless it is to end by then
// anyway. The jobs before that point go on. The mutex must be held.
func (s *scheduler) stopForMemory(replications int, err error) {
	if end := s.firstJob(replications); s.wants(end) {
		s.cutoff.Store(int64(end))
		s.failure, s.memoryErr = nil, err // any failure is of a later job
		s.changed.Broadcast()
	}
}

// fitWorkers reduces the number of workers, and of lanes in each, until they leave room for
// the results and for lines to grow. Neither number changes a result.
func (s *scheduler) fitWorkers(workers, width int) (fitWorkers, fitWidth int) {
	var perLane uint64
	for _, scenario := range s.scenarios {
		perLane = max(perLane, s.laneBytes(scenario))
	}
	lanesEach := 1
	if s.hasVectors() {
		lanesEach = width
	}
	const workerBytes = 256 << 10 // its stack, and its variate buffers
	perLane += workerBytes / uint64(lanesEach)
	perLane *= 2 // room to grow
	wanted, resultBytes := perLane*uint64(lanesEach*workers), s.summaryBytes()
	if mem.IsSmall(wanted) {
		return workers, width
	}
	valueBytes := uint64(min(float64(s.replicationBytes())*float64(s.shardSize-s.capacity), 1<<60))
	room, _ := mem.Fit(0, wanted+resultBytes+valueBytes) // nothing is required, so it cannot fail
	// Set the values' memory aside only if all will be stored. Any other run ends at its precision, or when memory is full.
	if s.rule == nil && resultBytes+valueBytes < room {
		resultBytes += valueBytes
	}
	if fit := (room - min(resultBytes, room)) / perLane; fit < uint64(lanesEach*workers) {
		return max(int(fit)/lanesEach, 1), max(min(int(fit), width), 1)
	}
	return workers, width
}

// laneBytes estimates the memory of a lane that runs a scenario.
func (e *Experiment) laneBytes(s *scenario) uint64 {
	const batchCountBytes = 100 << 10 // a histogram's counts for batch means
	bytes := s.template.InstanceBytes()
	if len(e.pauses) > e.numRestarts {
		bytes += batchCountBytes * uint64(len(s.layout.Histograms))
	}
	return bytes + 8*uint64(s.layout.Width())*uint64(2+len(e.pauses))
}

// checkMemory is called after each round with the number of its events. It ends the run if too little memory is
// left. Lines and event lists check before they grow, but the outcomes' copies of histograms and a model's own
// allocations do not.
func (w *worker) checkMemory(events int64) {
	const bytesPerEvent, interval = 16, 1 << 20 // so it checks after 65,536 events at the latest
	w.uncheckedBytes += bytesPerEvent * int(events)
	for i := range w.sim.outcomes {
		o := &w.sim.outcomes[i]
		w.uncheckedBytes += bytesPerEvent + 8*len(o.Values) + estimate.HistogramBytes(o.Histograms)
	}
	if w.uncheckedBytes < interval {
		return
	}
	w.uncheckedBytes = 0
	if err := mem.CheckHeap(); err != nil {
		s := w.scheduler
		s.mutex.Lock()
		defer s.mutex.Unlock()
		s.stopForMemory(s.prefix, fmt.Errorf("sim: the running replications do not fit: %w", err))
	}
}
