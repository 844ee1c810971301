// Package coroutine runs the processes of a model as ordinary Go, each on a coroutine of package iter. It
// implements procrt.Host, through which package process reaches it.
package coroutine

import (
	"iter"
	"reflect"

	"github.com/lockstep/lockstep/sim/internal/modelinfo"
)

// A Host runs the processes of one replication. It must be closed, or their goroutines stay.
type Host struct {
	model    reflect.Value
	instance *modelinfo.Instance
	names    map[int64]string // see objectName
	trace    func(line string)

	slots   []*coroutine // nil where no process has been yet
	running *coroutine
	closing bool
}

// New returns the host for an addressable model, which is that of the instance. It passes a line to trace,
// which may be nil, whenever a process starts, begins to wait, goes on or ends.
func New(model reflect.Value, instance *modelinfo.Instance, trace func(line string)) *Host {
	return &Host{model: model, instance: instance, trace: trace}
}

// A coroutine runs the processes of one slot, one after another.
type coroutine struct {
	process
	next  func() (struct{}, bool) // nil until the first process runs
	stop  func()
	yield func(struct{}) bool

	inspector func() // see inspect
	unwinds   int    // how often Suspend has panicked since Close
}

// inspect calls f on the stack of the coroutine's process, which must be waiting. Only the process can read its
// stack, and reading it at every wait would be slow.
func (c *coroutine) inspect(f func()) {
	c.inspector = f
	c.next()
	c.inspector = nil
}

// site returns the line at which the coroutine's process waits.
func (c *coroutine) site() (site string) {
	c.inspect(func() { site = modelinfo.CallSite() })
	return site
}

// A process is what the host knows about one.
type process struct {
	body     func() // nil once it has ended
	function uintptr
	number   int64
	started  bool

	wait     wait
	holdings []holding

	blamed     int64 // see procrt.Host.Blame
	blamedSite string
}

// A holding is a resource that a process holds, and the call that has acquired it.
type holding struct {
	object int64
	stack  modelinfo.ShortStack
}

// Model implements procrt.Host.
func (h *Host) Model() reflect.Value { return h.model.Addr() }

// Spawn implements procrt.Host.
func (h *Host) Spawn(slot int, function uintptr, number int64, body func()) {
	for slot >= len(h.slots) {
		h.slots = append(h.slots, nil)
	}
	if h.slots[slot] == nil {
		h.slots[slot] = new(coroutine)
	}
	c := h.slots[slot]
	c.process = process{body: body, function: function, number: number, holdings: c.holdings[:0]}
}

// Resume implements procrt.Host.
func (h *Host) Resume(slot int) {
	c := h.slots[slot]
	if c.next == nil {
		c.next, c.stop = iter.Pull(func(yield func(struct{}) bool) {
			for c.yield = yield; ; {
				h.run(c)
				if !yield(struct{}{}) {
					return
				}
			}
		})
	}
	h.running, c.blamed = c, 0 // the process may have recovered from the panic that it was blamed for
	c.next()
}

// run runs a coroutine's process to its end.
func (h *Host) run(c *coroutine) {
	defer func() {
		// The process's stack is still there, so this is the last chance to find the line that has panicked.
		if value := recover(); value != nil && !h.closing {
			panic(h.describePanic(c, value))
		}
	}()
	c.started = true
	h.traceRunning("starts")
	c.body()
	c.body = nil
	h.traceRunning("ends")
}

// replicationOver is the value with which Suspend panics after Close, to unwind a process's stack.
type replicationOver struct{}

// Suspend implements procrt.Host.
func (h *Host) Suspend() {
	c := h.running
	for !h.closing {
		c.yield(struct{}{})
		if c.inspector == nil {
			break
		}
		c.inspector()
	}
	if !h.closing {
		return
	}
	const maxUnwinds = 1000
	if c.unwinds++; c.unwinds > maxUnwinds { // the process recovers each time and waits again, so give up on it
		c.stop = nil
		c.yield(struct{}{})
	}
	panic(replicationOver{})
}

// Closing implements procrt.Host.
func (h *Host) Closing() bool { return h.closing }

// Close ends all coroutines. The processes that have not ended run their deferred calls, whose panics are dropped.
func (h *Host) Close() {
	h.closing, h.trace = true, nil
	for _, c := range h.slots {
		if c == nil || c.next == nil {
			continue
		}
		h.running = c
		if c.body != nil && c.started {
			c.next()
		}
		if c.stop != nil {
			c.stop()
		}
	}
}
