package lower

import (
	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/gen/internal/tree"
	"github.com/lockstep/lockstep/internal/kernel/exit"
	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// NeedsRequest reports whether f's kernel may yield to Go, to grow a slice or refill a variate buffer.
// The kernel's frame (its struct of arguments) then has a field Request, which describes what Go must do.
func NeedsRequest(f *tree.Func) bool { return f.Has(tree.OpGrow) || f.Has(tree.OpRefill) }

func (l *lowerer) requestWord(word int) ir.Ref { return l.request.First().Plus(word) }

// yieldRequest writes a request with the given operands for the active lanes, and yields to Go. The
// kernel resumes here once Go has served the request.
func (l *lowerer) yieldRequest(why exit.Reason, active ir.Mask, operands ...tree.Var) {
	l.requestWord(layout.RequestLane).Set(l.lane)
	l.requestWord(layout.RequestMask).Set(active.Bits())
	for i, v := range operands {
		l.requestWord(layout.RequestOperands + i*layout.Row).Set(l.value(v).ints)
	}
	l.b.Yield(why)
}

// grow emits the Grow s, which asks Go to grow a slice in each active lane.
func (l *lowerer) grow(s *tree.Stmt, active ir.Mask) {
	var flags int64
	if s.Region == l.f.Receiver {
		flags |= layout.InReceiver
	}
	if len(s.Values) > 0 {
		flags |= layout.IsRing
	}
	l.requestWord(layout.RequestElementSize).Set(l.b.Int(s.Imm))
	l.requestWord(layout.RequestFlags).Set(l.b.Int(flags))
	l.yieldRequest(exit.Full, active, append([]tree.Var{s.A, s.B}, s.Values...)...)
}

// refill emits the Refill s, which asks Go to refill a variate buffer in each active lane. Go returns each
// lane's new position in its buffer in place of the request's first operand.
func (l *lowerer) refill(s *tree.Stmt, active ir.Mask) {
	l.yieldRequest(exit.Empty, active, s.Values...)
	l.values[s.Results[0]] = value{ints: l.requestWord(layout.RequestOperands).Ints()}
}
