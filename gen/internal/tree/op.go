package tree

// An Op is the operation of a statement. One Op serves operands of several kinds: OpAdd adds integers or
// floats.
type Op uint8

// The operations. Their comments refer to the fields of [Stmt]. Integer arithmetic wraps, and each
// floating-point operation rounds its own result, so only OpFMA is a fused multiply-add.
const (
	OpBlock     Op = iota // run Body
	OpLoop                // repeat Body until a Leave ends it
	OpIf                  // run Body if A, and Else if not
	OpLeave               // jump to the end of the Block Target
	OpPanic               // panic, with Values in the message; A is the number of the user's call site that led here
	OpIteration           // do nothing; a profile counts it as one iteration of a loop
	OpCall                // Results = Callee(Values)
	OpReturn              // return Values from the routine
	OpExternal            // Results = Name(Values), a method of the run time that touches no Region; only with PureGo
	OpStore               // word A+Imm of Region = B; if Size is under 8, A and Imm count bytes of the Heap
	OpGrow                // Go grows the slice at word A of Region to B elements of Imm bytes; a ring keeps the range in Values

	// These operations use variate buffers, which hold variates that Go has drawn ahead from one random
	// stream; see package internal/kernel/variates. A recipe is a distribution and its parameters. A standard
	// variate is an intermediate result, such as a logarithm, from which the variate is computed. A cursor
	// is a position in a buffer. The optimizer removes every CanBuffer and Take.

	OpCanBuffer // Dst = whether the Take that it guards may run; Imm is 1 for a standard variate
	OpTake      // Dst = the next variate of the random.Stream at word A of Region, by the recipe in Values
	OpRefill    // Results = the cursor of a newly filled buffer, given a variates.Request in Values

	// These operations make up processes, in the terms of package internal/kernel/intrinsic. The optimizer's
	// pass "processes" removes them all.

	OpEnter      // go to resume point A of the process in slot B, or on to the next statement if A is a start; Fault is for a frame that does not fit A
	OpSpawn      // store Values in the frame of slot A, as the arguments of a process that starts at resume point Imm
	OpArguments  // Results = the arguments of the running process, which starts at resume point Imm
	OpNewPoint   // Dst = a new resume point; Imm is an intrinsic.Frequency
	OpSuspend    // leave the routine that has the Enter, until an Enter has the resume point A
	OpFrameWords // Dst = the size of a frame

	// The remaining operations are pure: they only set Dst, to the value in the comment.

	OpLoad // word A+Imm of Region
	// OpRecord gives A + B*Imm, the address of element B of an array at A whose elements have Imm words.
	// Such an element is called a record. The operation also asserts that all words of the record exist, and
	// that B is below the length C. If B is absent, the record is at A.
	OpRecord
	OpParam   // parameter number Imm
	OpLane    // the lane's number among all the kernel's lanes, not within its vector
	OpAny     // uniform: the Int 1 if A is true in any active lane of the vector, and otherwise 0
	OpCommon  // uniform: A if A is the same in all active lanes of the vector, and otherwise 0
	OpCopy    // A
	OpFence   // A, after a conversion that forbids Go to fuse a product with a sum
	OpBitcast // the bits of the Int A as a Float, or of the Float A as an Int

	OpAdd
	OpSub
	OpMul
	OpMulLow // the low 32 bits of A times the low 32 bits of B
	OpDiv    // in an integer division or remainder, signed or not, B must not be 0
	OpRem
	OpDivUnsigned
	OpRemUnsigned
	OpAnd // And, Or and AndNot take integers or booleans
	OpOr
	OpAndNot
	OpXor
	OpNot    // of a boolean
	OpShl    // the result of Shl, Shr or Sar is unspecified unless B is in [0, 63]
	OpShr    // logical shift
	OpSar    // arithmetic shift
	OpRotl   // A rotated left by B modulo 64
	OpExtend // the low Imm bits of A, sign-extended

	OpEqual
	OpLess
	OpLessEqual // for floats
	OpBelow     // A < B, as unsigned integers
	OpSelect    // B if A, and C if not

	OpNeg // Neg, Sqrt, Round and FMA take floats
	OpSqrt
	OpRound   // Imm is an ir.Rounding
	OpFMA     // A*B + C, as a fused multiply-add
	OpToFloat // Imm may be SmallNonNegative, as it may for ToInt
	OpUnsignedToFloat
	OpToInt // unspecified unless the result fits an int64

	NumOps // the number of operations
)

// SmallNonNegative is the Imm of a ToFloat or ToInt whose operand is known to be in [0, 2⁵²). Some
// targets convert such numbers faster.
const SmallNonNegative = 1

var opNames = [NumOps]string{
	"block", "loop", "if", "leave", "panic", "iteration", "call", "return", "external", "store", "grow", "canbuffer", "take", "refill",
	"enter", "spawn", "arguments", "newpoint", "suspend", "framewords",
	"load", "record", "param", "lane", "any", "common", "copy", "fence", "bitcast",
	"add", "sub", "mul", "mullow", "div", "rem", "udiv", "urem", "and", "or", "andnot", "xor", "not", "shl", "shr", "sar", "rotl", "extend",
	"equal", "less", "lessequal", "below", "select", "neg", "sqrt", "round", "fma", "tofloat", "utofloat", "toint",
}

func (op Op) String() string { return opNames[op] }

// Pure reports whether the operation has no effect other than setting Dst. That does not make it safe to
// move: a Load or a division may rely on a check before it.
func (op Op) Pure() bool { return op >= OpLoad }

// IsCompound reports whether a statement with this operation has nested statements.
func (op Op) IsCompound() bool { return op == OpBlock || op == OpLoop || op == OpIf }

// IsDivision reports whether the operation is a division or a remainder.
func (op Op) IsDivision() bool { return OpDiv <= op && op <= OpRemUnsigned }
