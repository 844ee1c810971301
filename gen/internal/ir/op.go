package ir

// An Op is an operation. Most work on scalars, vectors and masks alike, according to the kinds of
// their operands. An instruction reads all its operands before it writes a result.
type Op uint8

// Control flow.
const (
	OpNop           Op = iota // marks a deleted instruction, until Func.RemoveNops
	OpComment                 // a comment, Text, for the generated code
	OpLabel                   // defines Label
	OpJump                    // go to Label
	OpBranch                  // go to Label if A Cond B, for scalars
	OpBranchAny               // go to Label if any lane is set in Mask, or in the optional second mask A
	OpBranchNone              // go to Label if no lane is set in Mask, nor in the optional second mask A
	OpReturn                  // return to Go
	OpRoutineReturn           // return from the routine that starts at Label
	OpCall                    // run the routine at Label; see Func.LowerCalls
	OpYield                   // return to Go and resume here

	// Memory. For an OpLoad, an OpStore and a one-word OpGather, Mask is optional. The other
	// accesses by lane always have one, until accessgroup.Find rewrites them. A lane outside the
	// mask changes no memory, needs no valid index, and loads an unspecified value. A gather with
	// Dst2, or a scatter with B, moves two adjacent words for each lane.

	OpStore         // Addr = A; a vector fills consecutive elements
	OpScatter       // Addr = A, lane by lane in rising order
	OpScatterNarrow // like OpScatter, but Index is in bytes, and only A's low Imm bytes (1, 2 or 4) are stored
	OpStoreLine     // the eight words at the Addr of lane Lane = A, in the Heap; only where Width is 8
	OpStoreQuads    // the four words each at the Addr of lanes Lane and Lane+1 = A; same limits as OpStoreLine
	OpStoreHalves   // entry Index of the SmallTable at Addr = the scalar A; only on AVX2, which splits entries
	OpPrefetch      // start to bring Addr into the cache; the address need not be valid
	OpLoad          // Dst = Addr
	OpGather        // Dst = Addr, lane by lane
	OpLoadLine      // Dst = the eight words at the Addr of lane Lane, in the Heap; only where Width is 8
	OpLoadQuads     // Dst = the four words each at the Addr of lanes Lane and Lane+2; same limits as OpLoadLine
	OpLoadSplat     // Dst = the one element at Addr, in every lane
	OpPermute       // Dst = entry A modulo 8 of the SmallTable at Addr
	OpBase          // Dst = the base address of the slice Field
	OpLen           // Dst = len(Field)

	// Moves.

	OpConst    // Dst = the bits of Imm, in every lane
	OpIota     // Dst = each lane's number within the vector
	OpMove     // Dst = the bits of A
	OpSplat    // Dst = the scalar A, in every lane
	OpFirst    // Dst = lane 0 of A
	OpExchange // lane i of Dst = lane i^Imm of A
	OpShuffle  // Dst = half of the words of A and of B; Imm is a Shuffle; only where Width is 8
	OpMaskOf   // Dst = the low bits of the scalar A, one a lane
	OpBits     // Dst = Mask as a scalar, one bit a lane

	// Arithmetic. Integers wrap. Every floating-point result is rounded separately: only OpFMA
	// fuses.
	//
	// On a Predicated target, these operations may also have a Mask. An OpCompare then sets only
	// lanes within Mask, and if Imm is 1 it sets those where Cond is false. Other arithmetic gives
	// D in the lanes outside Mask, or 0 if D is absent. In the same way, an OpSelect without B
	// gives 0 in the lanes outside Mask.

	OpAdd           // Dst = A + B
	OpSub           // Dst = A - B
	OpMul           // Dst = A * B
	OpMulLow        // Dst = the product of the low 32 bits of the vectors A and B
	OpDiv           // Dst = A / B, for floats; where Width is 1 also for integers, if B is not 0
	OpDivUnsigned   // Dst = A / B, for unsigned integers; only where Width is 1, and B is not 0
	OpFMA           // Dst = A*B + C, rounded once
	OpSqrt          // Dst = the square root of A
	OpRound         // Dst = A rounded to a whole number; Imm is a Rounding
	OpToFloat       // Dst = the float nearest to the integer A
	OpToInt         // Dst = the float A without its fraction; unspecified if that is no int64
	OpMin           // Dst = the smaller float; unspecified for NaN, and in the sign of a zero
	OpAnd           // Dst = A & B
	OpOr            // Dst = A | B
	OpXor           // Dst = A ^ B
	OpAndNot        // Dst = A &^ B
	OpNot           // Dst = the lanes outside the mask A
	OpShl           // Dst = A << (B mod 64); in a vector, unspecified unless B is in [0, 63]
	OpShr           // Dst = A >> B, shifting in zeros; B is as for OpShl
	OpSar           // Dst = A >> B, shifting in the sign; B is as for OpShl
	OpRotl          // Dst = the vector A rotated left by Imm, in [1, 63]
	OpTrailingZeros // Dst = the number of A's lowest set bit, or 64
	OpClearLowest   // Dst = A without its lowest set bit
	OpCompare       // Dst = the lanes where A Cond B: Eq, Lt, for floats Le, and for integers Below
	OpSelect        // Dst = A in the lanes of Mask, B in the others
	OpChoose        // Dst = C if A Cond B, else D, for scalars, without a branch
)

// Pure reports whether the operation has no effect besides writing its results. Loads are pure.
func (op Op) Pure() bool { return op >= OpLoad }

// Jumps reports whether the operation is a jump or a conditional branch to its Label.
func (op Op) Jumps() bool { return OpJump <= op && op <= OpBranchNone }

// Branches reports whether the operation is a conditional branch: it goes to its Label or to the
// next instruction.
func (op Op) Branches() bool { return op.Jumps() && op != OpJump }

// NeverFallsThrough reports whether control never passes to the next instruction.
func (op Op) NeverFallsThrough() bool { return op == OpJump || op == OpReturn || op == OpRoutineReturn }

// EndsBlock reports whether the operation is the last of its basic block: a jump, a branch,
// a return or a call.
func (op Op) EndsBlock() bool { return op.Jumps() || op.NeverFallsThrough() || op == OpCall }

// A Cond is a comparison. NaN compares false.
type Cond uint8

// The comparisons. Each is beside its opposite, which [Cond.Not] relies on.
const (
	Eq Cond = iota
	Ne
	Lt
	Ge
	Le
	Gt
	Below // Lt for unsigned integers
	NotBelow
)

// Not returns the opposite comparison of integers.
func (c Cond) Not() Cond { return c ^ 1 }

// A Rounding is a mode of rounding a float to a whole number.
type Rounding uint8

// The roundings, numbered as amd64 numbers them.
const (
	ToEven Rounding = iota
	Down
	Up
	ToZero
)
