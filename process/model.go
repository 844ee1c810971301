package process

import (
	"fmt"
	"reflect"

	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
	"github.com/lockstep/lockstep/internal/kernel/procrt"
	"github.com/lockstep/lockstep/sim"
)

// Model makes the struct that embeds it a model of processes. That struct must have the method Main(Proc), with a
// pointer receiver, which starts at time 0. It may have sim's optional methods Finish and Report, but
// no Start or Handle of its own.
type Model struct{ scheduler scheduler }

// Start is for package sim. It starts the process Main.
func (m *Model) Start(s *sim.Sim) {
	p, point := newProc(s, &m.scheduler), intrinsic.MainPoint
	slot, id := p.scheduler.allocate()
	if intrinsic.OutsideKernel() {
		model := p.host().Model()
		main, _ := reflect.TypeAssert[interface{ Main(Proc) }](model) // sim has checked the method
		method, _ := model.Type().MethodByName("Main")
		point = p.spawnCoroutine(slot, id, method.Func, main.Main)
	}
	s.Schedule(0, timerEvent, int(continuationOf(slot, point)))
}

// Handle is for package sim. It runs the process whose timer has fired, and then all that become ready.
func (m *Model) Handle(s *sim.Sim, e sim.Event) {
	p, next := newProc(s, &m.scheduler), continuation(e.ID)|byTimer
	if intrinsic.Uses(sharedServers) && e.Kind == completionEvent {
		next = continuation(e.ID)
	} else if e.Kind != timerEvent || uint(next.slot()-1) >= uint(p.scheduler.numSlots) {
		panic("process: a model of processes has scheduled an event of its own; start a process that sleeps instead")
	}
	for steps := 0; ; {
		p.resume(next)
		switch s := p.scheduler; {
		case s.firstReady != 0:
			next = s.popReady()
			steps++
		case intrinsic.Uses(conditions) && s.conditions.hasUntested():
			next = s.conditions.untested
			if s.conditions.changed { // a test that fails does not count
				steps++
			}
		default:
			return
		}
		if intrinsic.Uses(stops) && p.scheduler.stopped {
			return
		}
		if limit := p.scheduler.MaxPerEvent(); steps > limit {
			panic(fmt.Sprintf("process: processes have woken each other over %d times without a timer firing; let time pass in their loop, or raise Options.Limit", limit))
		}
	}
}

// These are the kinds of event. An event's id is a continuation.
const (
	timerEvent      sim.Kind = 255 // a sleep ends, or a wait reaches its time limit
	completionEvent sim.Kind = 254 // a SharedServer finishes a job
)

// A continuation names a process and the place at which it will continue. From the low bits up it has the
// process's slot, its resume point (see package intrinsic), and flags that say why it continues. 0 means none.
//
// Timers and lists hold continuations, so waking a process does not touch its record.
type continuation int64

const (
	slotBits  = 24
	pointBits = 16

	byTimer     continuation = 1 << (slotBits + pointBits)
	byInterrupt              = byTimer << 1
)

func continuationOf(slot, point int) continuation {
	return continuation(point)<<slotBits | continuation(slot)
}

func (c continuation) slot() int  { return int(c & (1<<slotBits - 1)) }
func (c continuation) point() int { return int(c >> slotBits & (1<<pointBits - 1)) }

// A scheduler holds a replication's processes, and decides which runs next.
type scheduler struct {
	procrt.State
	table

	// These describe the running process.
	running continuation
	held    holdingList
	outcome outcome // of its last wait

	// The ready processes are firstReady and then laterReady. Most events make at most one ready.
	firstReady continuation
	laterReady sim.Line[continuation]
	stopped    bool
	conditions conditionList

	holdings   sim.Pool[holding]
	interrupts listPool[interrupt]
	joins      listPool[ID]
}

// resume runs a process until it waits or ends.
func (p Proc) resume(c continuation) {
	s := p.scheduler
	s.running = c
	if intrinsic.Uses(holdings) {
		s.held = 0 // a process that has waited restores its own
	}
	if intrinsic.Uses(conditions) {
		s.conditions.changed = true
	}
	p.clearOutcome()
	if intrinsic.OutsideKernel() {
		p.host().Resume(c.slot())
	} else {
		p.resumeCompiled(c.slot(), c.point())
	}
}

func (p Proc) resumeCompiled(slot, point int) {
	intrinsic.Enter(&p.scheduler.frames, slot, point, p)
	p.end()
}

// end cleans up after the running process's function has returned.
func (p Proc) end() {
	s := p.scheduler
	if intrinsic.Uses(holdings) && s.held != 0 {
		p.checkNothingHeld()
	}
	if intrinsic.Uses(interruptsOrPreemption) {
		s.interrupts.clear(&s.record(s.running).interrupts)
	}
	if intrinsic.Uses(joins) {
		s.wakeJoiners()
	}
	s.free(s.running.slot())
}

// popReady removes and returns the first of the ready processes, of which there must be one.
func (s *scheduler) popReady() continuation {
	c := s.firstReady
	s.firstReady = 0
	if intrinsic.Seldom(s.laterReady.Len() > 0) {
		s.firstReady = s.laterReady.Pop()
	}
	return c
}

// makeReady lets a process run after those that are ready already.
func (s *scheduler) makeReady(c continuation) {
	first := s.firstReady
	if intrinsic.Seldom(first != 0) {
		s.laterReady.Push(c)
		c = first
	}
	s.firstReady = c
}

// wake makes a waiting process ready. It reports false if the process has been woken already.
func (s *scheduler) wake(c continuation) bool {
	if intrinsic.Uses(waitingStates) {
		r := s.record(c)
		if r.waiting == 0 {
			return false
		}
		r.waiting = 0
	}
	s.makeReady(c)
	return true
}
