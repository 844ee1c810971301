package sim

import (
	"math"
	"unsafe"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/internal/kernel/bank"
	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/sim/internal/eventlist"
	"github.com/lockstep/lockstep/sim/internal/resultfile"
	"github.com/lockstep/lockstep/unified"
)

// A batch takes the replications in one machine from their start to their end. It
// does all that the steps leave to Go.
type batch struct {
	*experiment
	*machine
	lanes  []lane
	queued *eventlist.Queued // nil unless a queue is named

	mode      mode         // of the next round
	current   int          // the lane that a scalar round runs
	wantsJobs bool         // the mode has changed, so there may be room for jobs though none has ended
	eventsIn  [modes]int64 // since the ledger last took them

	reports     reportMode
	vectorLists bool // the scalar steps use the lanes' vector lists too

	// A lane with a job is in one of the first two between rounds.
	fresh, running  lanes.Mask
	starved, ending lanes.Mask
	occupied        lanes.Mask // scratch for busyLanes
	done            []outcome  // for the owner to take after each round

	peakListBytes uint64 // of all lanes, after any round in lanes
	allowance     uint64 // bytes for the lines of all lanes, and as many for their event lists
	overAllowance bool   // they need more, so the lanes must not go on together
	interrupted   bool   // and a kernel has stopped part of the way through an event
	draining      bool   // the batch finishes its jobs one at a time, and takes no more
}

// An outcome is the end of a job. Its values are lent until the next round.
type outcome struct {
	job        job
	events     int64
	values     []float64
	histograms []packed
	batches    []resultfile.Batches
	failure    *Error
	ended      *endedReplication // if the method Report is still to give its values
}

// newBatch returns a batch for a path. One for the Faster path can take every mode.
func (e *experiment) newBatch(path Path, width int, reports reportMode) *batch {
	if !e.usesVectors(path) {
		width = 1
	}
	b := &batch{experiment: e, machine: e.newMachine(width, path != Scalar), lanes: make([]lane, width), reports: reports}
	b.fresh, b.running, b.starved, b.ending = lanes.NewMask(width), lanes.NewMask(width), lanes.NewMask(width), lanes.NewMask(width)
	b.occupied = lanes.NewMask(width)
	if !e.usesVectors(path) {
		b.mode = scalarMode
	}
	for i := range b.slots {
		b.slots[i].Variates.ISA = layout.ISA(e.isa)
	}
	if b.vectorLists = e.Queue != calendar.Auto; b.vectorLists {
		var lists []*eventlist.Vector
		for _, s := range b.sims {
			lists = append(lists, &s.vector)
		}
		b.queued = eventlist.NewQueued(lists, func(width, capacity int) (unified.Queue, error) { return calendar.New(e.Queue, width, capacity) })
	}
	if b.allowance = math.MaxUint64; width > 1 {
		b.allowance = 64 * uint64(max(e.Limit, defaultLimit))
	}
	return b
}

// room returns how many jobs the batch can put to use in its mode.
func (b *batch) room() int {
	switch {
	case b.draining:
		return 0
	case b.mode == scalarMode:
		return 1
	}
	return len(b.lanes)
}

func (b *batch) busy(lane int) bool { return b.fresh.Has(lane) || b.running.Has(lane) }

// busyLanes returns the lanes that have a job. The next call overwrites the mask.
func (b *batch) busyLanes() lanes.Mask {
	b.occupied.Or(b.fresh, b.running)
	return b.occupied
}

func (b *batch) assign(lane int, j job) {
	b.lanes[lane].job = j
	b.fresh.Set(lane)
}

func (b *batch) drop(lane int) {
	b.fresh.Clear(lane)
	b.running.Clear(lane)
	b.starved.Clear(lane)
	b.ending.Clear(lane)
}

// round gives a budget of events to each lane with a job, or in scalarMode to one.
// It reports how many they ran in all, and the most that one ran.
func (b *batch) round(budget int) (total, most int64) {
	b.done = b.done[:0]
	defer b.catch()
	if b.mode == scalarMode {
		total = b.scalarRound(budget)
		return total, total
	}
	return b.lanesRound(budget)
}

func (b *batch) lanesRound(budget int) (total, most int64) {
	if b.bank == nil {
		b.bank = bank.New(b.slots, b.model.To, b.kernels.Rows, b.greatestCapacity)
		b.bank.Allowance = b.allowance
	}
	for lane := range b.running.Active() {
		b.moveToRows(lane)
	}
	if b.fresh.Any() {
		b.startInLanes()
	}
	b.bank.Budget = int64(budget)
	b.kernels.Advance.InLanes(b.isa, b.running, b.bank)
	for lane := range b.running.Active() {
		ran := b.attend(lane)
		total, most = total+ran, max(most, ran)
	}
	b.refill()
	if b.ending.Any() {
		if b.finishes() {
			b.finishInLanes()
		}
		b.end()
	}
	for lane := range b.slots {
		b.slots[lane].Settle()
	}
	bytes := b.listBytes()
	b.overAllowance, b.peakListBytes = bytes > b.allowance, max(b.peakListBytes, bytes)
	return total, most
}

// greatestCapacity returns the greatest capacity in any scenario of the slice at an offset in a replication.
func (b *batch) greatestCapacity(offset uintptr) (most int) {
	for _, s := range b.scenarios {
		most = max(most, cap(*(*header)(unsafe.Add(s.model.Addr().UnsafePointer(), offset-b.model.From))))
	}
	return most
}

// finishes reports whether the model's Finish is to run.
func (b *batch) finishes() bool { return b.scalar.finish != nil && !b.windows }

func (b *batch) finishInLanes() {
	for lane := range b.ending.Active() {
		if b.slots[lane].Variates.InUse() {
			b.get(lane, b.model)
			b.restoreStreams(lane)
			b.put(lane, b.model)
		}
	}
	b.kernels.Finish.InLanes(b.isa, b.ending, b.bank)
}

func (b *batch) startInLanes() {
	for lane := range b.fresh.Active() {
		b.prepare(lane)
	}
	b.running.Or(b.running, b.fresh)
	b.kernels.Start.InLanes(b.isa, b.fresh, b.bank)
	for lane := range b.fresh.Active() {
		b.get(lane, listHeadSpan)
		b.serviceList(lane, 0)
	}
	b.fresh.ClearAll()
}

// scalarRound runs the first job, since results wait for it.
func (b *batch) scalarRound(budget int) (ran int64) {
	for lane := range b.busyLanes().Active() {
		if !b.busy(b.current) || b.lanes[lane].job < b.lanes[b.current].job {
			b.current = lane
		}
	}
	lane := b.current
	if b.fresh.Has(lane) {
		if !b.startAsScalar(lane) {
			return 0
		}
	} else {
		b.moveFromRows(lane)
	}
	b.scalar.advance(lane, budget)
	ran = b.attend(lane)
	if b.refill(); b.ending.Has(lane) {
		if b.finishes() {
			b.restoreStreams(lane)
			b.finishScalar(lane)
		}
		b.end()
	}
	return ran
}

func (b *batch) startAsScalar(lane int) (ok bool) {
	l := &b.lanes[lane]
	b.prepare(lane)
	b.fresh.Clear(lane)
	b.running.Set(lane)
	if b.startScalar(lane); b.kernels == nil { // ordinary Go may have replaced any part of the model
		l.checkPinned(l.body)
		if l.setLimits(l.body, b.Limit); b.sims[lane].Replication() == 0 {
			checkReachable(b.models[lane])
		}
	}
	return b.serviceList(lane, 0)
}

// attend finds out why a lane has returned, and lets it go on if it can. It returns how
// many events the lane has run in this round.
func (b *batch) attend(lane int) (ran int64) {
	s, l := b.sims[lane], &b.lanes[lane]
	c := &s.control
	b.get(lane, headSpan)
	if ran, l.events = c.events-l.events, c.events; !b.serviceList(lane, int(ran)) {
		return ran
	}
	switch next := s.next().Time; {
	case c.stopped():
		b.ending.Set(lane)
	case b.starved.Has(lane):
	case math.IsInf(min(next, b.Horizon), 1): // nothing is left to move the clock
		b.ending.Set(lane)
	case l.pauses < len(b.pauses) && next >= b.pauses[l.pauses]:
		c.now = b.pauses[l.pauses]
		b.pause(lane)
	case next >= b.Horizon:
		c.now = b.Horizon
		b.ending.Set(lane)
	}
	c.until = b.until(l)
	b.put(lane, controlSpan)
	return ran
}

// until returns the time of a lane's next pause, or of its end.
func (b *batch) until(l *lane) float64 {
	if l.pauses < len(b.pauses) {
		return b.pauses[l.pauses]
	}
	return b.Horizon
}

// end records the lanes that have stopped or run out of time.
func (b *batch) end() {
	for lane := range b.ending.Active() {
		l := &b.lanes[lane]
		if b.get(lane, b.model); l.hasReport {
			b.restoreStreams(lane)
		}
		if b.record(lane) {
			o := outcome{job: l.job, events: b.sims[lane].control.events, values: l.values, histograms: l.histograms, batches: l.batches()}
			if b.defersReport(l) {
				o.ended = b.detach(lane)
			}
			b.done = append(b.done, o)
			b.drop(lane)
		}
		if b.draining {
			b.lanes[lane].list, b.sims[lane].scalar = nil, nil
		}
	}
}
