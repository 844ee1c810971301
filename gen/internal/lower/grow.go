package lower

import (
	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/gen/internal/tree"
	"github.com/lockstep/lockstep/internal/exit"
	"github.com/lockstep/lockstep/internal/layout"
)

// Grows reports whether f's frame has a Request, with which it may yield.
func Grows(f *tree.Func) bool {
	for s := range tree.All(f.Body) {
		if s.Op == tree.OpGrow {
			return true
		}
	}
	return false
}

// grow asks Go to lengthen a slice in each active lane, and waits until it has.
func (l *lowerer) grow(s *tree.Stmt, active ir.Mask) {
	b := l.b
	put := func(word int, x ir.Operand) { l.request.At(b.Int(0)).Plus(word).Set(x) }
	var inRows int64
	if s.Region.Space == tree.Rows {
		inRows = 1
	}
	put(layout.RequestLane, l.lane)
	put(layout.RequestMask, active.Bits())
	put(layout.RequestElementSize, b.Int(s.Imm))
	put(layout.RequestInRows, b.Int(inRows))
	put(layout.RequestHeaders, l.value(s.A).ints)
	put(layout.RequestLengths, l.value(s.B).ints)
	b.Yield(exit.Full)
}
