package lower

import (
	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/gen/internal/tree"
	"github.com/lockstep/lockstep/internal/kernel/exit"
	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// Requests reports whether f's frame has a Request, with which it may yield.
func Requests(f *tree.Func) bool { return f.Has(tree.OpGrow) || f.Has(tree.OpRefill) }

func (l *lowerer) requestWord(word int) ir.Ref { return l.request.First().Plus(word) }

// ask has Go do something for each active lane, and waits until it has.
func (l *lowerer) ask(why exit.Reason, active ir.Mask, operands ...tree.Var) {
	l.requestWord(layout.RequestLane).Set(l.lane)
	l.requestWord(layout.RequestMask).Set(active.Bits())
	for i, v := range operands {
		l.requestWord(layout.RequestOperands + i*layout.Row).Set(l.value(v).ints)
	}
	l.b.Yield(why)
}

func (l *lowerer) grow(s *tree.Stmt, active ir.Mask) {
	var inReceiver int64
	if s.Region == l.f.Receiver {
		inReceiver = 1
	}
	l.requestWord(layout.RequestElementSize).Set(l.b.Int(s.Imm))
	l.requestWord(layout.RequestInReceiver).Set(l.b.Int(inReceiver))
	l.ask(exit.Full, active, s.A, s.B)
}

func (l *lowerer) refill(s *tree.Stmt, active ir.Mask) {
	l.ask(exit.Empty, active, s.Values...)
	l.values[s.Results[0]] = value{ints: l.requestWord(layout.RequestOperands).Ints()}
}
