package suite

import (
	"fmt"

	"github.com/lockstep/lockstep/process"
	"github.com/lockstep/lockstep/sim"
)

// A step is something that a process does, or that happens to it. It is both an entry of a log and an instruction of a script.
type step int

const (
	end step = iota
	note
	sleep
	start
	join
	joinAny
	joinAll
	interrupt
	acquire
	release
	fill  // a Container's Put
	drain // a Container's Get
	put
	get
	putRanked // a PriorityStore's Put
	getRanked
	wait
	fire
	serve
	within
	priority
	stop

	// These read a Resource, a Container and a Store.
	inUse
	level
	length

	// These are the ways in which a wait fails.
	timedOut
	interrupted
	preempted
)

// An entry is one line of a log. Its actor is a capital letter.
type entry struct {
	actor       int
	step        step
	time, value float64
}

// maxEntries is the most entries that a log can report.
const maxEntries = 64

// A logbook records what a scenario's processes do.
type logbook struct{ entries sim.Line[entry] }

func (l *logbook) add(p process.Proc, actor int, s step, value float64) {
	l.entries.Push(entry{actor, s, p.Now(), value})
}

// addWait records the wait that has just ended, and returns ok. A failure is recorded in place of the step.
func (l *logbook) addWait(p process.Proc, actor int, s step, value float64, ok bool) bool {
	if ok {
		l.add(p, actor, s, value)
	} else {
		l.addFailure(p, actor)
	}
	return ok
}

// addFailure records why the last wait has failed, with the cause of an interrupt, and otherwise what has remained.
func (l *logbook) addFailure(p process.Proc, actor int) {
	s, value := note, p.Remaining()
	switch cause, wasInterrupted := p.Interrupted(); {
	case wasInterrupted:
		s, value = interrupted, float64(cause)
	case p.TimedOut():
		s = timedOut
	case p.Preempted():
		s = preempted
	}
	l.add(p, actor, s, value)
}

// report gives the log as metrics, so that comparing two results compares their logs.
func (l *logbook) report(r *sim.Report) {
	r.Add("entries", float64(l.entries.Len()))
	for i := range maxEntries {
		var e entry
		if i < l.entries.Len() {
			e = l.entries.At(i)
		}
		r.Add(fmt.Sprint("actor", i), float64(e.actor))
		r.Add(fmt.Sprint("step", i), float64(e.step))
		r.Add(fmt.Sprint("time", i), e.time)
		r.Add(fmt.Sprint("value", i), e.value)
	}
}

func oneIf(b bool) float64 {
	if b {
		return 1
	}
	return 0
}
