package runner

import (
	"unsafe"

	"github.com/lockstep/lockstep/internal/numeric/streamkey"
	"github.com/lockstep/lockstep/sim/internal/clone"
	"github.com/lockstep/lockstep/sim/internal/compiled/eventlist"
	"github.com/lockstep/lockstep/sim/internal/compiled/state"
	"github.com/lockstep/lockstep/sim/internal/compiled/storage"
	"github.com/lockstep/lockstep/sim/internal/estimate"
	"github.com/lockstep/lockstep/sim/internal/modelinfo"
	"github.com/lockstep/lockstep/sim/internal/resultfile"
)

// This file has what a simulator does to one lane when its replication starts, pauses and ends.

// A lane is what a simulator knows about one replication, apart from its Go value.
type lane struct {
	job          job
	scenario     *scenario
	instance     modelinfo.Instance
	pausesPassed int
	events       int64              // how many the replication had run after the last round
	outOfEvents  bool               // when it ends: it has no event left, and has not called Stop
	readings     *estimate.Readings // nil unless it has paused for batch means
	list         *eventlist.Scalar  // nil until scalar mode needs it

	keys    []streamkey.Key // the initial states of the streams of the job keysJob
	keysJob job
}

// initLane makes an unstarted lane a copy of its scenario's model, with seeded streams and an empty event list.
func (s *simulator) initLane(lane int) {
	l := &s.lanes[lane]
	l.instance.Recycle(s.runsGeneratedCode())
	if s.bank != nil {
		s.bank.ReturnAllowance(lane)
	}
	s.laneRuntimes[lane].Variates.Close()

	replication, scenario := s.replicationOf(l.job)
	l.scenario, l.pausesPassed, l.events, l.readings = s.scenarios[scenario], 0, 0, nil
	l.instance.Init(l.scenario.template, unsafe.Pointer(s.models[lane].UnsafeAddr()))
	if l.instance.HasStreams() && !l.hasKeys() {
		s.computeKeys()
	}
	l.instance.SeedStreams(l.keys, s.Antithetic && replication&1 == 1)

	s.states[lane].Control = state.Control{Replication: replication, Until: s.nextStop(l), Limit: storage.Limit(s.Limit), Halted: &s.halted}
	s.resetList(lane)
	s.copyToRows(lane, headSpan)
	s.copyToRows(lane, s.modelSpan)
}

func (l *lane) hasKeys() bool { return len(l.keys) > 0 && l.keysJob == l.job }

// computeKeys computes the stream keys of all unstarted lanes, which is faster than one lane at a time.
func (s *simulator) computeKeys() {
	var batch streamkey.Batch
	for lane := range s.unstarted.Active() {
		l := &s.lanes[lane]
		if l.hasKeys() {
			continue
		}
		replication, index := s.replicationOf(l.job)
		if s.Antithetic {
			replication &^= 1 // the two of a pair have the same streams
		}
		scenario := s.scenarios[index]
		l.keys, l.keysJob = scenario.template.RequestKeys(&batch, l.keys, scenario.seed, replication), l.job
	}
	batch.Flush()
}

// pause restarts a lane's statistics, or reads them for batch means. For SuggestWarmup, it measures
// them before the restart. A reading may fail the job.
func (s *simulator) pause(lane int) {
	l, c := &s.lanes[lane], &s.states[lane].Control
	s.copyFromRows(lane, s.modelSpan)
	if s.suggestingWarmup && !l.instance.PureReport { // the method Report may draw from a stream
		s.restoreStreams(lane)
	}
	if l.pausesPassed >= s.numRestarts {
		s.readPeriod(lane)
	} else {
		if s.suggestingWarmup && !s.measure(lane) {
			return
		}
		l.instance.RestartStatistics(c)
		c.MeasureFrom = c.Now
	}
	l.pausesPassed++
	s.copyToRows(lane, s.modelSpan)
}

// readPeriod reads a lane's metrics at the end of a period of batch means.
func (s *simulator) readPeriod(lane int) {
	l := &s.lanes[lane]
	l.instance.CheckSlices()
	if l.readings == nil {
		l.readings = estimate.NewReadings(l.scenario.layout)
	}
	if s.read(lane, modelinfo.ReadOptions{CallReport: l.instance.PureReport, SkipHistograms: !l.readings.NeedsHistograms()}) {
		l.readings.Add(l.instance.Values, l.instance.Histograms)
	}
	l.instance.ClearMeasurements()
}

// read appends a lane's metrics to its measurements. If the method Report fails, it fails the job and reports false.
func (s *simulator) read(lane int, o modelinfo.ReadOptions) (ok bool) {
	where, err := s.lanes[lane].instance.Read(s.models[lane], s.states[lane], o)
	if err != nil {
		s.fail(lane, err, where, true)
	}
	return err == nil
}

// measure is read with checks, for the end of a replication, or of one of SuggestWarmup's windows.
// If the replication has ended in its warm-up, measure clears its statistics, and all its values are NaN.
func (s *simulator) measure(lane int) (ok bool) {
	l := &s.lanes[lane]
	m := &l.instance
	if err := m.Check(); err != nil {
		s.fail(lane, err, "", true)
		return false
	}
	pastWarmup, first := s.isPastWarmup(l), len(m.Values)
	if !pastWarmup { // so that its histograms are empty
		m.RestartStatistics(&s.states[lane].Control)
	}
	if !s.read(lane, modelinfo.ReadOptions{CallReport: s.callsReport(l), Final: s.reportMode == reportAtEnd}) {
		return false
	}
	if err := m.CheckOrDiscardValues(m.Values[first:], pastWarmup); err != nil {
		s.fail(lane, err, "", true)
		return false
	}
	if s.suggestingWarmup { // SuggestWarmup needs no histograms
		m.Histograms = nil
	}
	return true
}

func (s *simulator) isPastWarmup(l *lane) bool {
	return s.suggestingWarmup || l.pausesPassed >= s.numRestarts
}

// callsReport reports whether the simulator itself calls the method Report when it measures a lane.
func (s *simulator) callsReport(l *lane) bool {
	switch {
	case s.reportMode == reportNever, s.queuesReport(l):
		return false
	case s.reportMode == reportAtEnd:
		return l.instance.HasReport
	}
	return l.instance.ReportsMetrics()
}

// queuesReport reports whether the scheduler will call the method Report for a lane's job.
func (s *simulator) queuesReport(l *lane) bool {
	return s.reportMode == reportInOrder && l.instance.HasReport && !l.instance.PureReport
}

// endJobs measures the lanes whose replications have ended, adds their outcomes, and frees them.
func (s *simulator) endJobs() {
	for lane := range s.ending.Active() {
		l := &s.lanes[lane]
		s.copyFromRows(lane, s.modelSpan)
		if l.instance.HasReport && !l.instance.PureReport { // which may draw from a stream
			s.restoreStreams(lane)
		}
		if s.checkProcesses(lane) && s.measure(lane) {
			s.recordDeadlock(lane)
			s.appendOutcome(lane)
			s.dropJob(lane)
		}
		if s.draining { // free the memory for the next job
			l.list, s.states[lane].Scalar = nil, nil
		}
	}
}

// appendOutcome appends to s.outcomes the outcome of a lane that has been measured at its end.
// If the scheduler is to call Report, the outcome takes the lane's model along, as a snapshot.
func (s *simulator) appendOutcome(lane int) {
	l, c := &s.lanes[lane], &s.states[lane].Control
	m := &l.instance
	o := outcome{Record: resultfile.Record{Job: int64(l.job), Events: c.Events, Values: m.Values, Histograms: m.Histograms}}
	if l.readings != nil {
		numRead := m.NumStatisticMetrics() // how many metrics were read in every period
		if m.PureReport {
			numRead = len(m.Layout.Metrics)
		}
		o.Batches, l.readings = l.readings.Finish(m.Values, m.Histograms, numRead), nil
	}
	if s.queuesReport(l) {
		model := s.takeModel(lane)
		if s.host != nil { // closing it runs deferred calls, which may change the model
			model = clone.Detached(model)
		}
		o.modelSnapshot = m.Snapshot(model, c, s.runsGeneratedCode(), s.isPastWarmup(l))
	}
	s.outcomes = append(s.outcomes, o)
}
