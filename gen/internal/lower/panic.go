package lower

import (
	"fmt"

	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/gen/internal/tree"
	"github.com/lockstep/lockstep/internal/kernel/exit"
	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// A panicState holds the variables through which every Panic passes its details to the one piece of code
// that reports them to Go.
type panicState struct {
	report ir.Label  // the start of that code
	fault  ir.Int    // which Panic it is, and which of the user's call sites led to it: see [layout.CallerShift]
	lanes  ir.Int    // a bit for each lane of the current vector that panics
	values ir.Memory // a vector for each operand of the message
}

// FaultValues returns the maximum number of operands in the message of any Panic of f. The frame has
// that many Value fields.
func FaultValues(f *tree.Func) int {
	count := 0
	for s := range f.Statements() {
		if s.Op == tree.OpPanic {
			count = max(count, len(s.Values))
		}
	}
	return count
}

// withPanicHandler emits body and the kernel's normal exit, followed by the code to which every Panic
// jumps. That code reports the lowest panicking lane, and that lane's operands, to Go.
func (l *lowerer) withPanicHandler(body func()) {
	b, state, count := l.b, &l.panicState, FaultValues(l.f)
	state.fault, state.lanes, state.values = ir.Like(b.Int(0)), ir.Like(b.Int(0)), b.Array(max(count, 1)*b.Width)
	b.Scope(func(report ir.Label) {
		state.report = report
		body()
		b.Exit(exit.Done)
	})

	b.Comment("report a panic")
	first := state.lanes.TrailingZeros()
	b.Result("Fault", "the index of the fault, if a lane has panicked").Set(state.fault)
	b.Result("Lane", "the lane that has panicked").Set(l.lane.Add(first))
	for i := range count {
		b.Result(fmt.Sprint("Value", i), "an operand of the panic's message").Set(state.values.At(first).Plus(i * b.Width).Int())
	}
	b.Exit(exit.Panicked)
}

// emitPanic emits the Panic s: it fills in l.panicState, and jumps to the code that reports it.
func (l *lowerer) emitPanic(s *tree.Stmt, lanes activeSet) {
	b, state := l.b, l.panicState
	if caller, constant := l.f.Constant(s.A); constant {
		ir.Set(state.fault, b.Int(int64(caller)<<layout.CallerShift+int64(s.Fault)))
	} else {
		ir.Set(state.fault, l.firstOf(l.value(s.A).ints, lanes.mask).Shl(layout.CallerShift).Plus(s.Fault))
	}
	ir.Set(state.lanes, lanes.mask.Bits())
	for i, v := range s.Values {
		state.values.First().Plus(i * b.Width).Set(l.value(v).ints)
	}
	b.Goto(state.report)
}
