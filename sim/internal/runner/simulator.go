package runner

import (
	"math"
	"runtime"
	"unsafe"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/internal/kernel/bitset"
	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/internal/kernel/modelrt"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/sim/internal/compiled/eventlist"
	"github.com/lockstep/lockstep/sim/internal/compiled/storage"
	"github.com/lockstep/lockstep/sim/internal/coroutine"
	"github.com/lockstep/lockstep/sim/internal/modelinfo"
	"github.com/lockstep/lockstep/unified"
)

// A simulator takes the jobs in one worker's lanes from their start to their end, a round
// at a time. It calls the model's steps (start, advance and finish), and does everything that they leave to Go.
type simulator struct {
	*Experiment // shared by all workers
	*laneStates // owns states, models, laneRuntimes, inRows, kernels, bank and scalar

	lanes      []lane
	reportMode reportMode // when the model's method Report is called

	mode        mode // of the next round
	modeChanged bool // the mode has changed after the scheduler last handed out jobs, so maxJobs may have grown
	scalarLane  int  // the lane that a round in scalar mode runs

	// Between rounds, a lane with a job is either unstarted or running.
	unstarted, running lanes.Mask
	ending             lanes.Mask // the running lanes whose replications have ended in this round
	needRefill         lanes.Mask // the running lanes whose next events must be fetched from namedQueue
	busyScratch        lanes.Mask

	// The scheduler takes these after each round.
	outcomes     []outcome
	eventsByMode [numModes]int64

	namedQueue     *eventlist.NamedQueue // nil unless Options.Queue names one
	onlyVectorList bool                  // scalar mode uses a lane's eventlist.Vector, as the kernels do, instead of an eventlist.Scalar

	// These are for a model of processes that runs as ordinary Go.
	host         *coroutine.Host      // nil between replications
	traceProcess func(line string)    // may be nil
	onDeadlock   func(waiting string) // may be nil

	// The allowance limits the bytes that all lanes together may allocate for the slices that kernels grow
	// (waiting lines, pools and histogram bins), and separately for their event lists.
	// Without it, a model whose waiting line grows without bound would fill memory once for each lane.
	allowance     uint64
	overAllowance bool   // the lanes need more, so they must not go on together
	interrupted   bool   // a kernel found that out in the middle of an event, so their jobs must start again
	draining      bool   // the simulator takes no more jobs, and finishes those it has one at a time; then a narrower one replaces it
	peakListBytes uint64 // the largest total size that the lanes' event lists have had after a round in vector mode
}

// newSimulator returns a simulator without jobs. It starts in vector mode if that is possible, and otherwise has one lane.
func (e *Experiment) newSimulator(withKernels bool, width int, reports reportMode) *simulator {
	mode := vectorMode
	if !withKernels || !e.hasVectors() {
		mode, width = scalarMode, 1
	}
	s := &simulator{
		Experiment: e, laneStates: e.newLaneStates(width, withKernels), lanes: make([]lane, width), reportMode: reports, mode: mode,
		unstarted: lanes.NewMask(width), running: lanes.NewMask(width), ending: lanes.NewMask(width),
		needRefill: lanes.NewMask(width), busyScratch: lanes.NewMask(width),
		allowance: math.MaxUint64,
	}
	if width > 1 {
		const bytesPerItem = 64
		s.allowance = bytesPerItem * uint64(max(e.Limit, storage.DefaultLimit))
	}
	for i := range s.laneRuntimes {
		s.laneRuntimes[i].Variates.ISA = layout.ISA(e.isa)
	}
	if e.Queue != calendar.Auto {
		var lists []*eventlist.Vector
		for _, st := range s.states {
			lists = append(lists, &st.Vector)
		}
		newQueue := func(width, capacity int) (unified.Queue, error) { return calendar.New(e.Queue, width, capacity) }
		s.namedQueue, s.onlyVectorList = eventlist.NewNamedQueue(lists, newQueue), true
	}
	return s
}

// maxJobs returns how many jobs the simulator should have in its current mode.
func (s *simulator) maxJobs() int {
	switch {
	case s.draining:
		return 0
	case s.mode == scalarMode:
		return 1
	}
	return len(s.lanes)
}

// isBusy reports whether a lane has a job.
func (s *simulator) isBusy(lane int) bool { return s.unstarted.Has(lane) || s.running.Has(lane) }

// busyLanes returns the lanes that have a job. The next call overwrites the mask.
func (s *simulator) busyLanes() lanes.Mask {
	s.busyScratch.Or(s.unstarted, s.running)
	return s.busyScratch
}

func (s *simulator) assign(lane int, j job) {
	s.lanes[lane].job = j
	s.unstarted.Set(lane)
}

func (s *simulator) dropJob(lane int) {
	s.closeHost()
	s.unstarted.Clear(lane)
	s.running.Clear(lane)
	s.needRefill.Clear(lane)
	s.ending.Clear(lane)
}

// runRound runs up to budget events in each lane that has a job, or in scalar mode in one of them.
// It starts and ends replications as needed, and replaces s.outcomes with those of this round.
// It returns how many events have run in all, and the most in any lane; both are 0 after a panic.
func (s *simulator) runRound(budget int) (total, maxInLane int64) {
	if runtime.GOARCH == "wasm" { // which preempts no goroutine, so the run could not otherwise be cancelled
		runtime.Gosched()
	}
	s.outcomes = s.outcomes[:0]
	defer s.recoverModelPanic()
	if s.mode == scalarMode {
		total = s.scalarRound(budget)
		return total, total
	}
	return s.vectorRound(budget)
}

func (s *simulator) vectorRound(budget int) (total, maxInLane int64) {
	if s.bank == nil {
		s.bank = modelrt.NewBank(s.laneRuntimes, s.modelSpan.To, s.kernels.Rows, s.maxSliceCapacity)
		s.bank.Allowance = s.allowance
	}
	for lane := range s.running.Active() {
		s.moveToRows(lane)
	}
	if s.unstarted.Any() {
		s.startInVectors()
	}
	s.bank.Budget = int64(budget)
	s.callKernel(s.kernels.Advance, s.running)
	for lane := range s.running.Active() {
		ran := s.afterAdvance(lane)
		total, maxInLane = total+ran, max(maxInLane, ran)
	}
	s.refillFromQueue()
	if s.ending.Any() {
		if s.runsFinish() {
			s.finishInVectors()
		}
		s.endJobs()
	}
	for lane := range s.laneRuntimes {
		s.laneRuntimes[lane].ReleaseReplacedSlices()
	}
	bytes := s.listBytes()
	s.overAllowance, s.peakListBytes = bytes > s.allowance, max(s.peakListBytes, bytes)
	return total, maxInLane
}

func (s *simulator) callKernel(step modelrt.Step, active lanes.Mask) {
	step.InLanes(layout.ISA(s.isa), bitset.Set(active), s.bank)
}

// maxSliceCapacity returns the largest capacity that the slice at an offset in a replication has in any scenario.
func (s *simulator) maxSliceCapacity(offset uintptr) (capacity int) {
	for _, scenario := range s.scenarios {
		header := unsafe.Add(scenario.template.Model.Addr().UnsafePointer(), offset-s.modelSpan.From)
		capacity = max(capacity, cap(*(*[]byte)(header)))
	}
	return capacity
}

// startInVectors starts the replications of all unstarted lanes.
func (s *simulator) startInVectors() {
	for lane := range s.unstarted.Active() {
		s.initLane(lane)
	}
	s.running.Or(s.running, s.unstarted)
	s.callKernel(s.kernels.Start, s.unstarted)
	for lane := range s.unstarted.Active() {
		s.copyFromRows(lane, listHeadSpan)
		s.maintainListOrFail(lane, 0)
	}
	s.unstarted.ClearAll()
}

// runsFinish reports whether the model has a method Finish that is to run.
func (s *simulator) runsFinish() bool { return s.scalar.finish != nil && !s.suggestingWarmup }

// finishInVectors runs the model's Finish in the lanes whose replications have ended.
func (s *simulator) finishInVectors() {
	for lane := range s.ending.Active() {
		if s.laneRuntimes[lane].Variates.InUse() {
			s.copyFromRows(lane, s.modelSpan)
			s.restoreStreams(lane)
			s.copyToRows(lane, s.modelSpan)
		}
	}
	s.callKernel(s.kernels.Finish, s.ending)
}

// scalarRound runs the lane with the lowest job, since the scheduler's finished prefix cannot grow without that job.
func (s *simulator) scalarRound(budget int) (ran int64) {
	for lane := range s.busyLanes().Active() {
		if !s.isBusy(s.scalarLane) || s.lanes[lane].job < s.lanes[s.scalarLane].job {
			s.scalarLane = lane
		}
	}
	lane := s.scalarLane
	if !s.unstarted.Has(lane) {
		s.moveFromRows(lane)
	} else if !s.startScalar(lane) {
		return 0
	}
	s.scalar.advance(lane, budget)
	ran = s.afterAdvance(lane)
	s.refillFromQueue()
	if s.ending.Has(lane) {
		if s.runsFinish() {
			s.restoreStreams(lane)
			s.callFinish(lane)
		}
		s.endJobs()
	}
	return ran
}

// startScalar starts a lane's replication. It reports false if that has failed.
func (s *simulator) startScalar(lane int) (ok bool) {
	s.initLane(lane)
	s.unstarted.Clear(lane)
	s.running.Set(lane)
	s.openHost(lane)
	s.callStart(lane)
	if !s.runsGeneratedCode() { // ordinary Go may have replaced any part of the model
		instance := &s.lanes[lane].instance
		instance.CheckSlices()
		instance.RestoreLimits()
		if s.states[lane].Control.Replication == 0 {
			modelinfo.CheckNoZeroStream(s.models[lane])
		}
	}
	return s.maintainListOrFail(lane, 0)
}

// afterAdvance maintains a lane's event list, and then finds out why the step advance has returned. If the
// replication is over, it adds the lane to s.ending. If a pause is due, it restarts the statistics or reads
// them for batch means. Maintenance and a pause can each fail the job. It returns how many events the lane has
// run in this round.
func (s *simulator) afterAdvance(lane int) (ran int64) {
	st, l := s.states[lane], &s.lanes[lane]
	c := &st.Control
	s.copyFromRows(lane, headSpan)
	ran, l.events = c.Events-l.events, c.Events
	if !s.maintainListOrFail(lane, int(ran)) {
		return ran
	}
	next := st.Next().Time
	l.outOfEvents = math.IsInf(next, 1) && !c.Stopped()
	switch {
	case c.Stopped():
		s.ending.Set(lane)
	case s.needRefill.Has(lane): // its next event is not known yet
	case math.IsInf(min(next, s.Horizon), 1): // there is no event left, and no horizon to go on to
		s.ending.Set(lane)
	case l.pausesPassed < len(s.pauses) && next >= s.pauses[l.pausesPassed]:
		c.Now = s.pauses[l.pausesPassed]
		s.pause(lane)
	case next >= s.Horizon:
		c.Now = s.Horizon
		s.ending.Set(lane)
	}
	c.Until = s.nextStop(l) // also without a pause, since Vector.EndEvent may have lowered it to stop the lane
	s.copyToRows(lane, controlSpan)
	return ran
}

// nextStop returns the time of a lane's next pause, or else the horizon.
func (s *simulator) nextStop(l *lane) float64 {
	if l.pausesPassed < len(s.pauses) {
		return s.pauses[l.pausesPassed]
	}
	return s.Horizon
}
