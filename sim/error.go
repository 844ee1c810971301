package sim

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/lockstep/lockstep/internal/kernel/bank"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/sim/internal/eventlist"
)

// An Error is the failure of a replication. If several would fail, it is that of
// the lowest number, and of its scenarios the first.
type Error struct {
	Scenario    string
	Replication int
	Seed        uint64  // with which to replay it
	Time        float64 // simulated
	Where       string  // the model's file and line, if one is to blame
	Cause       error

	// exact says that a replay would tell no more. A kernel that panics does not
	// store its clock, and a limit may be noticed some events late.
	exact bool
}

func (e *Error) Error() string {
	var scenario, model, where string
	if e.Scenario != "" {
		scenario, model = fmt.Sprintf(" of scenario %q", e.Scenario), " that scenario's model and"
	}
	when := "at"
	if !e.exact {
		when = "at or after"
	}
	if e.Where != "" {
		where = ", in " + e.Where
	}
	return fmt.Sprintf("sim: replication %d%s failed %s time %v%s: %v\n"+
		"To replay it with a trace, call sim.Replay(ctx, model, options, %[1]d, os.Stdout) with%[7]s options.Seed = %d.",
		e.Replication, scenario, when, e.Time, where, e.Cause, model, e.Seed)
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Cause }

// fail ends a lane's job.
func (b *batch) fail(lane int, cause error, where string, exact bool) {
	l, s := &b.lanes[lane], b.sims[lane]
	b.done = append(b.done, outcome{job: l.job, failure: &Error{l.name, s.Replication(), l.seed, s.Now(), where, cause, exact}})
	b.drop(lane)
}

// catch, which is deferred, turns a panic of the model into the failure of its lane.
func (b *batch) catch() {
	value := recover()
	if value == nil {
		return
	}
	if b.mode == scalarMode {
		b.catchScalar(value)
		return
	}
	if _, b.interrupted = value.(bank.OverAllowance); b.interrupted {
		b.overAllowance = true
		return
	}
	p, ok := value.(*lanes.Panic)
	if !ok {
		panic(value)
	}
	b.failInKernel(p.Lane, p)
	// The kernel has left the other lanes part of the way through an event. A
	// replication depends on nothing but its job, so they start again.
	b.fresh.Or(b.fresh, b.running)
	b.running.ClearAll()
	b.starved.ClearAll()
	b.ending.ClearAll()
	b.discardTrees()
}

func (b *batch) catchScalar(value any) {
	lane := b.current
	b.lanes[lane].list = nil // it may be part of the way through a change
	p, inKernel := value.(*lanes.Panic)
	switch _, counted := value.(eventlist.TooManyOps); {
	case b.kernels == nil:
		b.fail(lane, causeOf(value), blame(), true)
	case counted: // a vector list gives up on an event later, and the mode must not change a result
		b.vectorLists = true
		b.drop(lane)
		b.fresh.Set(lane)
	case inKernel:
		b.failInKernel(lane, p)
	default:
		b.fail(lane, causeOf(value), "", false)
	}
}

func (b *batch) failInKernel(lane int, p *lanes.Panic) {
	where := p.Caller
	if where == "" && p.File != "" {
		where = fmt.Sprintf("%s:%d", p.File, p.Line)
	}
	slot := &b.slots[lane]
	b.fail(lane, cmp.Or(slot.Shortage, causeOf(p.Message)), where, false)
	slot.Shortage = nil
}

// causeOf returns the error for what recover has returned.
func causeOf(value any) error {
	if cause, ok := value.(error); ok {
		return cause
	}
	return errors.New(strings.TrimPrefix(fmt.Sprint(value), "sim: "))
}

// blame returns, during a panic, the innermost line that is not Go's or Lockstep's own.
func blame() string {
	const library = "github.com/lockstep/lockstep/"
	var stack [64]uintptr
	frames := runtime.CallersFrames(stack[:runtime.Callers(1, stack[:])])
	for more := true; more; {
		var frame runtime.Frame
		frame, more = frames.Next()
		ours := func(prefix string) bool { return strings.HasPrefix(frame.Function, prefix) }
		switch {
		case ours(library + "sim.(*batch).round"):
			return ""
		case ours("runtime."), ours("internal/"), ours(library + "sim."), ours(library + "sim/internal/eventlist."),
			ours(library + "random."), ours(library + "internal/kernel/intrinsic."):
		default:
			return fmt.Sprintf("%s:%d", filepath.Base(frame.File), frame.Line)
		}
	}
	return ""
}
