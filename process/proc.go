package process

import (
	"fmt"
	"math"
	"reflect"

	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
	"github.com/lockstep/lockstep/internal/kernel/procrt"
	"github.com/lockstep/lockstep/sim"
)

// A Proc is the running process's handle on the simulation. A process gets one as its first argument, and
// passes it to whatever may wait. It must not keep it in the model.
//
// A Proc also carries the time limit and the priority for waits. [Proc.Within] and [Proc.WithPriority]
// return a copy with other settings, and leave the original as it is.
type Proc struct {
	// Go keeps a struct in registers only if it has at most four fields.
	sim       *sim.Sim
	scheduler *scheduler

	deadline float64 // +Inf for none
	priority float64
}

// newProc returns the Proc with which a process starts. It lists every field, since the generator would
// otherwise clear them all first, and take the pointers for ones that may be nil.
func newProc(s *sim.Sim, scheduler *scheduler) Proc { return Proc{s, scheduler, math.Inf(1), 0} }

// Now returns the simulated time.
func (p Proc) Now() float64 { return p.sim.Now() }

// Sim returns the replication's clock, which a [sim.Level] needs. A process must not schedule or cancel events with it.
func (p Proc) Sim() *sim.Sim { return p.sim }

// Stop ends the replication when the running process next waits or ends. No other process runs after that.
func (p Proc) Stop() {
	intrinsic.Use(stops)
	p.scheduler.stopped = true
	p.sim.Stop()
}

// Within returns a Proc whose waits fail once the given time has passed from now, or at p's own limit if that is earlier.
// All waits with that Proc share the one deadline:
//
//	if !m.desk.Acquire(p.Within(patience)) { … }
//
// A call that need not wait succeeds even after the deadline. Within panics if the limit is negative or NaN.
func (p Proc) Within(limit float64) Proc {
	intrinsic.Use(timeLimits)
	if !(limit >= 0) {
		panic(fmt.Sprintf("process: the time limit is %v; use 0 or more, or +Inf for none", limit))
	}
	if deadline := p.Now() + float64(limit); deadline < p.deadline { // the conversion prevents a fused multiply-add
		p.deadline = deadline
	}
	return p
}

func (p Proc) hasDeadline() bool { return p.deadline <= math.MaxFloat64 }

// WithPriority returns a Proc that waits in line ahead of those with a lower priority, and that can preempt them.
// A process starts with the priority 0. WithPriority panics on NaN.
func (p Proc) WithPriority(priority float64) Proc {
	intrinsic.Use(priorities)
	if math.IsNaN(priority) {
		panic("process: the priority is NaN; use a number")
	}
	p.priority = priority
	return p
}

// Go starts a process, which runs after the caller has begun to wait or has ended. The new process has no
// time limit, and the priority 0. In lanes, body must name a method or a function.
//
// At most [sim.Options.Limit]/16 processes can exist at a time, which is 65,536 by default, and never fewer than 256.
func (p Proc) Go(body func(Proc)) ID {
	slot, id := p.scheduler.allocate()
	var point int
	if intrinsic.OutsideKernel() {
		point = p.spawnCoroutine(slot, id, reflect.ValueOf(body), body)
	} else {
		point = intrinsic.Spawn(slot, body)
	}
	p.scheduler.makeReady(continuationOf(slot, point))
	return id
}

// GoWith is [Proc.Go] for a process with an argument. For several arguments, pass a struct.
func GoWith[A any](p Proc, body func(Proc, A), argument A) ID {
	slot, id := p.scheduler.allocate()
	var point int
	if intrinsic.OutsideKernel() {
		point = p.spawnCoroutine(slot, id, reflect.ValueOf(body), func(p Proc) { body(p, argument) })
	} else {
		point = intrinsic.SpawnWith(slot, body, argument)
	}
	p.scheduler.makeReady(continuationOf(slot, point))
	return id
}

// ID returns the running process's ID.
func (p Proc) ID() ID {
	intrinsic.Use(identities)
	return p.scheduler.record(p.scheduler.running).id
}

// Alive reports whether a process has been started and has not ended.
func (p Proc) Alive(id ID) bool {
	intrinsic.Use(identities)
	return p.scheduler.isAlive(id)
}

// host returns what runs the processes outside generated code.
func (p Proc) host() procrt.Host { return p.scheduler.Host }

// spawnCoroutine gives a new process, which is named after function, to the host. It returns the
// process's resume point: a coroutine needs none, so that is 0.
func (p Proc) spawnCoroutine(slot int, id ID, function reflect.Value, body func(Proc)) (point int) {
	own := newProc(p.sim, p.scheduler)
	p.host().Spawn(slot, function.Pointer(), id.number(), func() {
		body(own)
		own.end()
	})
	return 0
}

// blame names an object in the message of the panic that follows. Generated code need not, since
// the runner replays its failures as ordinary Go.
func (p Proc) blame(object int64) {
	if intrinsic.OutsideKernel() {
		p.host().Blame(object)
	}
}

// checkNotCopied panics if the object at an address is a copy of a field of the model. Only ordinary Go can tell. The
// generator rejects most ways to make such a copy.
func (p Proc) checkNotCopied(home procrt.Home, object int64) {
	if intrinsic.OutsideKernel() && home != 0 && int64(home) != object {
		p.blame(int64(home))
		panic("process: this is a copy of that field, so nobody else sees it; use a pointer to the field, and a pointer receiver")
	}
}
