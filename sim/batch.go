package sim

import (
	"fmt"
	"math"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/internal/backlog"
	"github.com/lockstep/lockstep/internal/event"
	"github.com/lockstep/lockstep/internal/mem"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/unified"
)

// A batch takes the replications in one machine from their start to their end. It
// does all that the steps leave to Go.
type batch struct {
	*experiment
	*machine
	lanes   []lane
	backlog *backlog.Set
	fronts  [][]event.Event // where the backlog refills each lane

	// A lane with a job is in one of the first two between rounds.
	fresh, running  lanes.Mask
	starved, ending lanes.Mask
	done            []outcome // for the owner to take after each round

	allowance uint64 // bytes for the lines and backlogs of all lanes
	crowded   bool   // they need more, so the batch is of no further use
	longest   int    // the length of a backlog for which the machine is known to have room

	// A batch that has a watcher keeps no event in the front but the one that runs, so
	// every change to the event list is an order.
	watcher func(Action, event.Event)
}

// An outcome is the end of a job. Its values are lent until the next round.
type outcome struct {
	job        job
	events     int64
	values     []float64
	histograms []packed
	failure    *Error
}

func (e *experiment) newBatch(path Path, width int) *batch {
	b := &batch{experiment: e, machine: e.newMachine(path, width)}
	width = len(b.sims)
	b.lanes, b.fronts = make([]lane, width), make([][]event.Event, width)
	b.fresh, b.running, b.starved, b.ending = lanes.NewMask(width), lanes.NewMask(width), lanes.NewMask(width), lanes.NewMask(width)

	var newQueue func(width, capacity int) (unified.Queue, error)
	if e.Queue != calendar.Auto || width > 1 {
		newQueue = func(width, capacity int) (unified.Queue, error) { return calendar.New(e.Queue, width, capacity) }
	}
	b.backlog = backlog.New(width, newQueue)
	if b.allowance = math.MaxUint64; width > 1 {
		b.allowance = 64 * uint64(max(e.Limit, defaultLimit))
	}
	b.bank.Allowance = b.allowance
	return b
}

func (b *batch) busy(lane int) bool { return b.fresh.Has(lane) || b.running.Has(lane) }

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

// round gives each lane with a job at most so many events. It reports how many
// they ran in all, and the most that one ran.
func (b *batch) round(budget int) (total, most int64) {
	b.done = b.done[:0]
	defer b.catch()
	if b.fresh.Any() {
		b.startFresh()
	}
	b.bank.Budget = int64(budget)
	b.advance(b.isa, b.running, b.bank)
	for lane := range b.running.Active() {
		b.get(lane, head(1))
		ran := b.sims[lane].control.events - b.lanes[lane].events
		total, most, b.lanes[lane].events = total+ran, max(most, ran), b.lanes[lane].events+ran
		b.attend(lane)
	}
	if b.crowded = b.backlog.Bytes() > b.allowance; b.crowded {
		return total, most
	}
	if b.starved.Any() {
		b.refill()
	}
	if b.ending.Any() {
		b.end()
	}
	b.bank.Settle()
	return total, most
}

func (b *batch) startFresh() {
	for lane := range b.fresh.Active() {
		b.prepare(lane)
	}
	b.running.Or(b.running, b.fresh)
	b.start(b.isa, b.fresh, b.bank)
	if l := &b.lanes[0]; !b.inRows { // ordinary Go may have replaced any part
		l.checkPinned(l.body)
		if l.setLimits(b.Limit); b.sims[0].Replication() == 0 {
			checkReachable(b.models[0])
		}
	}
	b.fresh.ClearAll()
}

// attend finds out why a lane has returned, and lets it go on if it can.
func (b *batch) attend(lane int) {
	s, l := b.sims[lane], &b.lanes[lane]
	c, f := &s.control, &s.front
	if f.posted > 0 && !b.obey(lane) {
		return
	}
	switch next := f.sorted[0].Time; {
	case c.stopped:
		b.ending.Set(lane)
	case !fires(f.sorted[0]) && b.backlog.Len(lane) > 0:
		b.starved.Set(lane)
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
	b.put(lane, head(0))
}

// until returns the time of a lane's next pause, or of its end.
func (b *batch) until(l *lane) float64 {
	if l.pauses < len(b.pauses) {
		return b.pauses[l.pauses]
	}
	return b.Horizon
}

// obey carries out a lane's orders, and reports whether it is within its limit.
func (b *batch) obey(lane int) bool {
	f := &b.sims[lane].front
	for _, o := range f.orders[:f.posted] {
		switch o.verb {
		case addLast:
			if b.backlog.AddLast(lane, o.event); b.watcher != nil {
				b.watcher(Scheduled, o.event)
			}
		case addFirst:
			b.backlog.AddFirst(lane, o.event)
		case cancel:
			if e, found := b.backlog.Cancel(lane, o.event.Tag); found && b.watcher != nil {
				b.watcher(Cancelled, e)
			}
		}
		if n := b.behindFront(lane); n > b.longest {
			if err := b.makeRoom(n); err != nil {
				b.fail(lane, err, "", false)
				return false
			}
		}
	}
	f.posted = 0
	return true
}

// behindFront returns how many of a lane's events count against the limit. Those that a
// front could hold do not, even where a watcher keeps it empty.
func (b *batch) behindFront(lane int) int {
	if b.watcher != nil {
		return b.backlog.Len(lane) - frontSize
	}
	return b.backlog.Len(lane)
}

// makeRoom fails unless a backlog may grow past a length.
func (b *batch) makeRoom(length int) error {
	if length > b.Limit {
		return fmt.Errorf("the event list is past its limit of %d; see whether it grows without bound, or raise Options.Limit", b.Limit)
	}
	if err := mem.Check(2 * backlog.EventBytes * uint64(length)); err != nil {
		return fmt.Errorf("the event list cannot grow: %w", err)
	}
	b.longest = min(2*length, b.Limit)
	return nil
}

// emptyBound returns the bound of a front whose backlog is empty.
func (b *batch) emptyBound() event.Event {
	if b.watcher != nil {
		return event.Event{Time: math.Inf(-1)}
	}
	return none()
}

// refill gives the starved lanes the next events of their backlogs.
func (b *batch) refill() {
	events := frontSize / 2 // more would lengthen each pass over the front
	if b.watcher != nil {
		events = 1
	}
	for lane := range b.starved.Active() {
		b.fronts[lane] = b.sims[lane].front.sorted[:0:events]
	}
	err := b.backlog.Take(b.starved, b.fronts)
	for lane, front := range b.fronts {
		b.fronts[lane] = nil
		switch {
		case front == nil:
		case err != nil:
			b.fail(lane, err, "", true)
		default:
			f := &b.sims[lane].front
			if f.bound = b.emptyBound(); b.watcher == nil && b.backlog.Len(lane) > 0 {
				f.bound = front[len(front)-1]
			}
			b.put(lane, head(len(front)))
		}
	}
}

// end finishes the lanes that have stopped or run out of time.
func (b *batch) end() {
	if b.finish != nil && !b.windows {
		b.finish(b.isa, b.ending, b.bank)
	}
	for lane := range b.ending.Active() {
		if b.get(lane, b.model); b.record(lane) {
			l := &b.lanes[lane]
			b.done = append(b.done, outcome{job: l.job, events: b.sims[lane].control.events, values: l.values, histograms: l.histograms})
			b.drop(lane)
		}
	}
}
