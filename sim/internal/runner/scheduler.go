package runner

import (
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/lockstep/lockstep/sim/internal/estimate"
	"github.com/lockstep/lockstep/sim/internal/modelinfo"
	"github.com/lockstep/lockstep/sim/internal/resultfile"
)

// A scheduler hands out the [job]s of an experiment, and collects their outcomes.
//
// Jobs finish in any order. The finished prefix is the replications from 0 up to the first that
// has not finished in every scenario. Whatever depends on an order, such as summing floats and
// testing the precision, is done to a replication when it joins that prefix. The results are
// therefore the same for any number of workers and lanes.
type scheduler struct {
	*Experiment // owns the options, the scenarios and the flag halted

	numWorkers int64
	reportMode reportMode               // when the model's method Report is called
	onFinish   func(*resultfile.Record) // if set, it is called with each job that finishes, under the mutex
	// cutoff is the first job that is not wanted. It only decreases, and only under the mutex.
	cutoff atomic.Int64

	mutex   sync.Mutex
	changed sync.Cond // is signalled when a worker that waits for a job might get one

	nextJob  job   // the first job that has not been handed out
	returned []job // the jobs that workers have given back unfinished, in rising order

	samples      []estimate.Sample // by scenario
	capacity     int               // of each sample, in replications
	prefix       int               // the length of the finished prefix
	pendingBytes int               // held by the histograms and snapshots of jobs beyond the prefix
	numFinished  int64             // jobs that are stored in the samples, including the resumed ones
	eventsByMode [numModes]int64
	modelReports reportQueue // the outcomes that await the model's method Report

	numResumed int64 // jobs that came from a file
	// lastResumed is the highest job from a file whose histograms count in pendingBytes. Those bytes are freed
	// only when the earlier jobs that the file lacks have run, so a job below lastResumed must never be held back.
	lastResumed job

	rule          *estimate.StoppingRule // nil without a precision
	stoppedByRule bool                   // the rule has met the precision, or has given up on it
	failure       *Failure               // the failure of the lowest job that has failed
	memoryErr     error                  // set if the run ends for lack of memory
	deadlocks     []resultfile.Deadlock  // set when the run is over: see processes.go
}

// maxPendingBytes limits how far other jobs may run ahead of one that takes long.
const maxPendingBytes = 32 << 20

// An outcome is how a job has ended.
type outcome struct {
	// The record's Values belong to the lane, and are valid only until its next round.
	resultfile.Record
	failure       *Failure            // if set, the record has only the job
	modelSnapshot *modelinfo.Snapshot // the model's final state, if its method Report is still to give its values
}

func (o *outcome) job() job { return job(o.Job) }

func (e *Experiment) newScheduler() *scheduler {
	s := &scheduler{Experiment: e, samples: make([]estimate.Sample, len(e.scenarios)), reportMode: reportInOrder, modelReports: newReportQueue()}
	s.changed.L = &s.mutex
	s.cutoff.Store(int64(e.firstJob(e.shardSize)))
	readings := 1 // how often a replication records its metrics
	if e.suggestingWarmup {
		readings, s.reportMode = 1+len(e.pauses), reportEagerly
	}
	for i, scenario := range e.scenarios {
		layout := scenario.layout
		if e.format1 {
			layout = new(layout.Format1())
		}
		s.samples[i] = estimate.NewSample(scenario.name, layout, readings, e.Antithetic)
	}
	if e.Precision.IsSet() {
		s.rule = estimate.NewStoppingRule(s.samples, e.Precision, e.Confidence, e.shardSize)
	}
	return s
}

// wants reports whether a job is still needed: no earlier one has failed, and the run has not ended before it.
// After halt, no job is.
func (s *scheduler) wants(j job) bool { return int64(j) < s.cutoff.Load() }

// exchange collects a simulator's outcomes, drops its jobs that are no longer wanted,
// and gives it new ones. It reports whether the simulator has any job afterwards.
// If the simulator has none and the next job isTooFarAhead, exchange blocks until that changes.
func (s *scheduler) exchange(sim *simulator) bool {
	var busy int64
	for lane := range sim.busyLanes().Active() {
		if s.wants(sim.lanes[lane].job) {
			busy++
		} else {
			sim.dropJob(lane)
		}
	}
	// Without a new outcome, the lock is not worth taking. A lane that got no job last time stays idle until there is one.
	if len(sim.outcomes) == 0 && busy > 0 && !sim.modeChanged {
		return true
	}

	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.collectAndReport(sim)
	for busy == 0 && s.isTooFarAhead() && len(s.returned) == 0 && s.wants(s.nextJob) {
		s.changed.Wait()
	}
	// Towards the end, no worker takes more than its share of what is left.
	share := min(max(0, s.cutoff.Load()-s.numFinished-1)/s.numWorkers+1, int64(sim.maxJobs()))
	sim.modeChanged = false
	for lane := 0; lane < len(sim.lanes) && busy < share; lane++ {
		if sim.isBusy(lane) {
			continue
		}
		j, ok := s.takeJob()
		if !ok {
			break
		}
		sim.assign(lane, j)
		busy++
	}
	return busy > 0
}

// takeJob hands out the lowest job that no worker has, if that may start now.
func (s *scheduler) takeJob() (j job, ok bool) {
	if len(s.returned) > 0 {
		j, s.returned = s.returned[0], s.returned[1:]
		return j, s.wants(j)
	}
	if s.isTooFarAhead() || !s.wants(s.nextJob) {
		return 0, false
	}
	j = s.nextJob
	s.nextJob++
	s.skipResumed()
	return j, true
}

// isTooFarAhead reports whether the next job must wait until the prefix has grown, to
// limit memory. A job that the prefix itself is waiting for never has to wait.
func (s *scheduler) isTooFarAhead() bool {
	return s.pendingBytes > maxPendingBytes && s.nextJob >= max(s.lastResumed, s.firstJob(s.prefix+1))
}

// skipResumed advances nextJob past the jobs that came from a file.
func (s *scheduler) skipResumed() {
	for s.numResumed > 0 && s.hasFinished(s.nextJob) {
		s.nextJob++
	}
}

func (s *scheduler) hasFinished(j job) bool {
	index, scenario := s.indexOf(j)
	return s.samples[scenario].Has(index)
}

// takeBack collects a simulator's outcomes, and takes back its unfinished jobs, which will start again.
func (s *scheduler) takeBack(sim *simulator) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.collectAndReport(sim)
	for lane := range sim.busyLanes().Active() {
		s.returned = append(s.returned, sim.lanes[lane].job)
	}
	slices.Sort(s.returned)
}

// collectAndReport takes a simulator's outcomes and its counts of events, and then makes the calls of the model's
// method Report that are due. The mutex must be held, but is released during those calls, so the scheduler may change.
func (s *scheduler) collectAndReport(sim *simulator) {
	if !s.halted.Load() {
		for m, events := range sim.eventsByMode {
			s.eventsByMode[m] += events
		}
		sim.eventsByMode = [numModes]int64{}
	}
	for i := range sim.outcomes {
		s.addNewOutcome(&sim.outcomes[i])
	}
	sim.outcomes = sim.outcomes[:0]
	s.changed.Broadcast()
	s.callDueReports()
}

// addNewOutcome is addOutcome for a job that has just run, as opposed to one from a file. If the result
// file has format 1, it first cuts the record down to what that format holds.
func (s *scheduler) addNewOutcome(o *outcome) {
	if s.format1 && o.failure == nil && o.modelSnapshot == nil {
		_, scenario := s.indexOf(o.job())
		o.ToFormat1(s.samples[scenario].Layout)
	}
	s.addOutcome(o)
}

// addOutcome records the end of a job, and extends the finished prefix as far as it can. An outcome whose
// Report is still to be called goes into the report queue instead, and comes back here later.
// A failure, or a lack of memory, lowers the cutoff. The outcome of a job that is not wanted is dropped.
func (s *scheduler) addOutcome(o *outcome) {
	if !s.wants(o.job()) {
		return
	}
	if o.failure != nil { // earlier jobs go on, since one of them may fail too
		s.failure, s.memoryErr = o.failure, nil
		s.cutoff.Store(o.Job)
		return
	}
	index, scenario := s.indexOf(o.job())
	if !s.reserveOrStop(index) {
		return
	}
	if o.modelSnapshot != nil {
		s.queueReport(*o)
		return
	}
	if s.onFinish != nil {
		s.onFinish(&o.Record)
	}
	s.samples[scenario].Store(index, &o.Record)
	s.pendingBytes += estimate.HistogramBytes(o.Histograms)
	s.numFinished++
	s.extendPrefix()
}

// extendPrefix accumulates each replication that can join the finished prefix, and ends the run
// there if the stopping rule says so.
func (s *scheduler) extendPrefix() {
	for !s.stoppedByRule && s.hasAllScenarios(s.prefix) {
		for i := range s.samples {
			s.pendingBytes -= s.samples[i].Accumulate(s.prefix)
		}
		s.prefix++
		if s.rule != nil && s.rule.ShouldStop(s.prefix) {
			s.stoppedByRule, s.failure, s.memoryErr = true, nil, nil // any error is of a later job
			s.cutoff.Store(int64(s.firstJob(s.prefix)))
		}
	}
}

// hasAllScenarios reports whether the replication with an index has finished in every scenario.
func (s *scheduler) hasAllScenarios(index int) bool {
	for i := range slices.Backward(s.samples) { // the last is the likeliest to be missing
		if !s.samples[i].Has(index) {
			return false
		}
	}
	return true
}

// isComplete reports whether the run has all the replications that it needs.
func (s *scheduler) isComplete() bool { return s.prefix == s.shardSize || s.stoppedByRule }

// isImprecise reports whether the run has a precision, and has not reached it.
func (s *scheduler) isImprecise() bool {
	return s.rule != nil && (!s.stoppedByRule || len(s.rule.Warnings) > 0) // a rule warns only when it gives up
}

// halt ends the run where it is, and reports whether it is incomplete. The scheduler ignores all later outcomes.
func (s *scheduler) halt() (incomplete bool) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.cutoff.Store(0)
	s.halted.Store(true) // the Experiment's flag, which the simulators see too
	s.changed.Broadcast()
	return !s.isComplete()
}

func (s *scheduler) progress() Progress {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	finished, total := s.numFinished, s.firstJob(s.shardSize)
	switch {
	case s.stoppedByRule:
		total = s.firstJob(s.prefix)
		finished = int64(total)
	case s.rule != nil:
		total = min(total, max(job(finished+1), s.firstJob(s.rule.Forecast())))
	}
	return Progress{int(finished), int(min(total, math.MaxInt)), int(min(s.numResumed, finished))}
}
