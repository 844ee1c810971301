package lower

import (
	"fmt"

	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/gen/internal/tree"
	"github.com/lockstep/lockstep/internal/exit"
)

// A failure is what a Fail hands to the code, shared by all, that reports it.
type failure struct {
	report ir.Label
	fault  ir.Int
	lanes  ir.Mask
	values []ir.Ints
}

// FaultValues returns how many values f's frame has for the message of a panic.
func FaultValues(f *tree.Func) int {
	most := 0
	for s := range tree.All(f.Body) {
		most = max(most, len(s.Values))
	}
	return most
}

// catch runs body and ends the kernel. If lanes fail in it, it hands Go the first
// of them and its values.
func (l *lowerer) catch(body func()) {
	b, f := l.b, &l.failure
	f.fault, f.lanes = ir.Like(b.Int(0)), ir.Like(b.AllLanes())
	for range FaultValues(l.f) {
		f.values = append(f.values, ir.Like(b.Ints(0)))
	}
	b.Scope(func(report ir.Label) {
		f.report = report
		body()
		b.Exit(exit.Done)
	})

	b.Comment("report a panic")
	b.Result("Fault", "why a lane panicked").Set(f.fault)
	b.Result("Lane", "which one").Set(l.lane.Add(f.lanes.Bits().TrailingZeros()))
	for i, v := range f.values {
		b.Result(fmt.Sprint("Value", i), "for its message").Set(l.firstOf(v, f.lanes))
	}
	b.Exit(exit.Panicked)
}

func (l *lowerer) fail(s *tree.Stmt, at lanes) {
	b, f := l.b, l.failure
	ir.Set(f.fault, b.Int(int64(s.Fault)))
	ir.Set(f.lanes, at.mask)
	for i, v := range f.values {
		if i < len(s.Values) {
			ir.Set(v, l.value(s.Values[i]).ints)
		} else {
			ir.Set(v, b.Ints(0))
		}
	}
	b.Goto(f.report)
}
