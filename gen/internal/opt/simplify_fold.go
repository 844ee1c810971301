package opt

import (
	"math"
	"math/bits"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// boolBits returns the bits of the boolean constant b.
func boolBits(b bool) uint64 {
	if b {
		return 1
	}
	return 0
}

// foldConstants returns the bits of the result of s, if all its operands are constants. It does not fold
// rare operations, or results that could depend on the machine that runs unify, such as a NaN.
func foldConstants(f *tree.Func, s *tree.Stmt) (result uint64, ok bool) {
	for v := range s.Uses() {
		if _, constant := f.Constant(*v); !constant {
			return 0, false
		}
	}
	a, _ := f.Constant(s.A)
	b, _ := f.Constant(s.B)
	switch {
	case s.Op == tree.OpBitcast || s.Op == tree.OpFence:
		return a, true
	case f.Kind(s.A) == tree.Float:
		return foldFloat(s.Op, math.Float64frombits(a), math.Float64frombits(b))
	}
	return foldInt(s.Op, a, b, s.Imm)
}

// foldInt is foldConstants for operands that are integers or booleans.
func foldInt(op tree.Op, a, b uint64, imm int64) (uint64, bool) {
	switch op {
	case tree.OpAdd:
		return a + b, true
	case tree.OpSub:
		return a - b, true
	case tree.OpMul:
		return a * b, true
	case tree.OpMulLow:
		return uint64(uint32(a)) * uint64(uint32(b)), true
	case tree.OpAny:
		return a, true
	case tree.OpAnd:
		return a & b, true
	case tree.OpOr:
		return a | b, true
	case tree.OpAndNot:
		return a &^ b, true
	case tree.OpXor:
		return a ^ b, true
	case tree.OpNot:
		return a ^ 1, true
	case tree.OpShl:
		return a << (b % 64), true
	case tree.OpShr:
		return a >> (b % 64), true
	case tree.OpSar:
		return uint64(int64(a) >> (b % 64)), true
	case tree.OpRotl:
		return bits.RotateLeft64(a, int(b%64)), true
	case tree.OpExtend:
		return uint64(int64(a) << (64 - imm) >> (64 - imm)), true
	case tree.OpEqual:
		return boolBits(a == b), true
	case tree.OpLess:
		return boolBits(int64(a) < int64(b)), true
	case tree.OpBelow:
		return boolBits(a < b), true
	case tree.OpToFloat:
		return math.Float64bits(float64(int64(a))), true
	default:
		return 0, false
	}
}

func foldFloat(op tree.Op, a, b float64) (uint64, bool) {
	var result float64
	switch op {
	case tree.OpAdd:
		result = a + b
	case tree.OpSub:
		result = a - b
	case tree.OpMul:
		result = a * b
	case tree.OpDiv:
		result = a / b
	case tree.OpNeg:
		result = -a
	case tree.OpSqrt:
		result = math.Sqrt(a)
	case tree.OpEqual:
		return boolBits(a == b), true
	case tree.OpLess:
		return boolBits(a < b), true
	case tree.OpLessEqual:
		return boolBits(a <= b), true
	default:
		return 0, false
	}
	return math.Float64bits(result), !math.IsNaN(result)
}
