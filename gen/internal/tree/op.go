package tree

// An Op is an operation. The kinds of its operands choose among its forms.
type Op uint8

// The operations. Integers wrap, and each float is rounded by itself.
const (
	OpBlock    Op = iota // run Body
	OpLoop               // run Body for ever
	OpIf                 // run Body if A, and Else if not
	OpLeave              // go to the end of Target
	OpFail               // panic, with Values in the message; A numbers the user's call that has led here
	OpTurn               // nothing, but a profile counts it as an iteration
	OpCall               // Results = Callee(Values)
	OpReturn             // the routine's results are Values
	OpExternal           // Results = Name(Values), a method of the run time that touches no Region
	OpStore              // word A+Imm of Region = B; if Size is under 8, A and Imm count bytes of the Heap
	OpGrow               // Go replaces the slice at word A of Region with one of B elements of Imm bytes

	// Variates that are drawn ahead. See package internal/kernel/variates.

	OpCanBuffer // Dst = whether the Take under it may run, which is not decided yet; Imm is 1 if it is the last resort
	OpTake      // Dst = the next variate of the random.Stream at word A of Region, by the recipe in Values
	OpRefill    // Results = the cursor of a new buffer, given a variates.Request in Values

	// The rest do nothing but set Dst.

	OpLoad   // word A+Imm of Region
	OpRecord // A + B*Imm, where Imm words are known to exist; B, if there is one, is below the length C
	OpParam  // parameter number Imm
	OpLane   // the lane's number
	OpAny    // 1 if A holds in some active lane, or else 0, in all lanes
	OpCommon // A if it is the same in all active lanes, or else 0, in all lanes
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
	OpRound   // Imm is an ir.Rounding
	OpFMA     // A*B + C
	OpToFloat // Imm may be Natural, as it may for ToInt
	OpUnsignedToFloat
	OpToInt // unspecified unless the result is an int64

	Ops // their number
)

// Natural marks a conversion of a number from 0 to below 2⁵², which some targets have a quicker way for.
const Natural = 1

var opNames = [Ops]string{
	"block", "loop", "if", "leave", "fail", "turn", "call", "return", "external", "store", "grow", "canbuffer", "take", "refill",
	"load", "record", "param", "lane", "any", "common", "copy", "fence", "bits",
	"add", "sub", "mul", "mullow", "div", "rem", "udiv", "urem", "and", "or", "andnot", "xor", "not", "shl", "shr", "sar", "rotl", "extend",
	"equal", "less", "lessequal", "below", "select", "neg", "sqrt", "round", "fma", "tofloat", "utofloat", "toint",
}

func (op Op) String() string { return opNames[op] }

// Pure reports whether the operation does nothing but set Dst.
func (op Op) Pure() bool { return op >= OpLoad }
