package tree

import (
	"math"
	"math/bits"
)

// An Op is an operation. The kinds of its operands choose among its forms.
type Op uint8

// The operations. Integers wrap, and each float is rounded by itself.
const (
	OpBlock Op = iota // run Body
	OpLoop            // run Body for ever
	OpIf              // run Body if A, and Else if not
	OpLeave           // go to the end of Target
	OpFail            // panic
	OpTurn            // nothing, but a profile counts it as an iteration
	OpStore           // word A+Imm of Region = B; if Size is under 8, A and Imm count bytes of the Heap
	OpGrow            // Go replaces the slice at word A of Region with one of B elements of Imm bytes
	OpTake            // Dst = the logarithm of the next uniform of the random.Stream at word Imm of Region, which nothing else touches

	// The rest do nothing but set Dst.

	OpLoad   // word A+Imm of Region
	OpParam  // parameter number Imm
	OpLane   // the lane's number
	OpBorrow // A of some active lane where it is not negative, or else -1, in all lanes
	OpCopy   // A
	OpFence  // A, where the source has forbidden Go to fuse a product with a sum
	OpBits   // the bits of A, as the other kind

	OpAdd
	OpSub
	OpMul
	OpMulLow // the product of the low 32 bits
	OpDiv    // for integers B is not 0, as in the next three
	OpRem
	OpDivUnsigned
	OpRemUnsigned
	OpAnd // for integers and booleans, as are the next two
	OpOr
	OpAndNot
	OpXor
	OpNot    // of a boolean
	OpShl    // unspecified unless B is in [0, 63], as are the next two
	OpShr    // shifts in zeros
	OpSar    // shifts in the sign
	OpRotl   // by B modulo 64
	OpExtend // the low Imm bits of A, with their sign

	OpEqual
	OpLess
	OpLessEqual // for floats
	OpBelow     // less, without signs
	OpSelect    // B if A, and C if not

	OpNeg // of a float, as are the next three
	OpSqrt
	OpRound // Imm is an ir.Rounding
	OpFMA   // A*B + C
	OpToFloat
	OpUnsignedToFloat
	OpToInt // unspecified unless the result is an int64
)

// Pure reports whether the operation does nothing but set Dst.
func (op Op) Pure() bool { return op >= OpLoad }

func (op Op) commutes() bool {
	return op == OpAdd || op == OpMul || op == OpMulLow || op == OpAnd || op == OpOr || op == OpXor || op == OpEqual
}

func truth(b bool) uint64 {
	if b {
		return 1
	}
	return 0
}

// evaluate returns the result of a statement whose operands are all constants.
// It leaves alone what is rare, and what could depend on this machine.
func (f *Func) evaluate(s *Stmt) (result uint64, ok bool) {
	for v := range s.uses() {
		if !f.vars[*v].constant {
			return 0, false
		}
	}
	a, b := f.vars[s.A].bits, f.vars[s.B].bits
	switch {
	case s.Op == OpBits || s.Op == OpFence:
		return a, true
	case f.Kind(s.A) == Float:
		return evaluateFloat(s.Op, math.Float64frombits(a), math.Float64frombits(b))
	}
	return evaluateInt(s.Op, a, b, s.Imm)
}

func evaluateInt(op Op, a, b uint64, imm int64) (uint64, bool) {
	switch op {
	case OpAdd:
		return a + b, true
	case OpSub:
		return a - b, true
	case OpMul:
		return a * b, true
	case OpMulLow:
		return uint64(uint32(a)) * uint64(uint32(b)), true
	case OpAnd:
		return a & b, true
	case OpOr:
		return a | b, true
	case OpAndNot:
		return a &^ b, true
	case OpXor:
		return a ^ b, true
	case OpNot:
		return a ^ 1, true
	case OpShl:
		return a << (b % 64), true
	case OpShr:
		return a >> (b % 64), true
	case OpSar:
		return uint64(int64(a) >> (b % 64)), true
	case OpRotl:
		return bits.RotateLeft64(a, int(b%64)), true
	case OpExtend:
		return uint64(int64(a) << (64 - imm) >> (64 - imm)), true
	case OpEqual:
		return truth(a == b), true
	case OpLess:
		return truth(int64(a) < int64(b)), true
	case OpBelow:
		return truth(a < b), true
	case OpToFloat:
		return math.Float64bits(float64(int64(a))), true
	default:
		return 0, false
	}
}

func evaluateFloat(op Op, a, b float64) (uint64, bool) {
	var result float64
	switch op {
	case OpAdd:
		result = a + b
	case OpSub:
		result = a - b
	case OpMul:
		result = a * b
	case OpDiv:
		result = a / b
	case OpNeg:
		result = -a
	case OpSqrt:
		result = math.Sqrt(a)
	case OpEqual:
		return truth(a == b), true
	case OpLess:
		return truth(a < b), true
	case OpLessEqual:
		return truth(a <= b), true
	default:
		return 0, false
	}
	return math.Float64bits(result), !math.IsNaN(result)
}
