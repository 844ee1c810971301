package lower

import (
	"fmt"

	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/gen/internal/tree"
	"github.com/lockstep/lockstep/internal/kernel/exit"
	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// A failure is what a Fail hands to the code, shared by all, that reports it.
type failure struct {
	report ir.Label
	fault  ir.Int    // with its caller's number: see layout.CallerShift
	lanes  ir.Int    // a bit for each
	values ir.Memory // a vector each
}

// FaultValues returns how many values f's frame has for the message of a panic.
func FaultValues(f *tree.Func) int {
	most := 0
	for s := range f.Statements() {
		if s.Op == tree.OpFail {
			most = max(most, len(s.Values))
		}
	}
	return most
}

// catch runs body and ends the kernel. If lanes fail in it, it hands Go the first
// of them and its values.
func (l *lowerer) catch(body func()) {
	b, f, count := l.b, &l.failure, FaultValues(l.f)
	f.fault, f.lanes, f.values = ir.Like(b.Int(0)), ir.Like(b.Int(0)), b.Array(max(count, 1)*b.Width)
	b.Scope(func(report ir.Label) {
		f.report = report
		body()
		b.Exit(exit.Done)
	})

	b.Comment("report a panic")
	first := f.lanes.TrailingZeros()
	b.Result("Fault", "why a lane panicked").Set(f.fault)
	b.Result("Lane", "which one").Set(l.lane.Add(first))
	for i := range count {
		b.Result(fmt.Sprint("Value", i), "for its message").Set(f.values.At(first).Plus(i * b.Width).Int())
	}
	b.Exit(exit.Panicked)
}

func (l *lowerer) fail(s *tree.Stmt, at lanes) {
	b, f := l.b, l.failure
	if caller, constant := l.f.Constant(s.A); constant {
		ir.Set(f.fault, b.Int(int64(caller)<<layout.CallerShift+int64(s.Fault)))
	} else {
		ir.Set(f.fault, l.firstOf(l.value(s.A).ints, at.mask).Shl(layout.CallerShift).Plus(s.Fault))
	}
	ir.Set(f.lanes, at.mask.Bits())
	for i, v := range s.Values {
		f.values.First().Plus(i * b.Width).Set(l.value(v).ints)
	}
	b.Goto(f.report)
}
