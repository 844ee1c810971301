package ir

// An Op is an operation. The kinds of its operands choose among its forms.
// An instruction reads all its operands before it writes a result.
type Op uint8

// Control flow.
const (
	OpNothing    Op = iota // what a pass leaves of an instruction, until Func.Compact
	OpComment              // Text
	OpLabel                // Label is here
	OpJump                 // go to Label
	OpBranch               // go to Label if A Cond B, for scalars
	OpBranchAny            // go to Label if Mask, or the mask A if there is one, has a lane
	OpBranchNone           // go to Label if not
	OpReturn               // return to Go
	OpGoBack               // end the routine at Label
	OpCall                 // run the routine at Label; see Func.LowerCalls
	OpYield                // return to Go and resume here

	// Memory. Loads, stores and gathers of a word take a Mask or none, and the rest always
	// take one. A lane outside it touches nothing, and loads an unspecified
	// value. With Dst2 or B, a gather or scatter moves two adjacent words a lane.

	OpStore       // Addr = A; a vector fills consecutive elements
	OpScatter     // Addr = A, lane by lane in rising order
	OpPoke        // like OpScatter, but Index counts bytes, and it writes A's low Imm of them: 1, 2 or 4
	OpStoreLine   // the eight words at the Addr of lane Lane = A, in the Heap; only where Width is 8
	OpStoreQuads  // the four words each at the Addr of lanes Lane and Lane+1 = A, likewise
	OpStoreHalves // entry Index of the SmallTable at Addr = the scalar A; only on a Partial target
	OpPrefetch    // start to bring Addr into the cache; it need not exist
	OpLoad        // Dst = Addr
	OpGather      // Dst = Addr, lane by lane
	OpLoadLine    // Dst = the eight words at the Addr of lane Lane, in the Heap; only where Width is 8
	OpLoadQuads   // Dst = the four words each at the Addr of lanes Lane and Lane+2, likewise
	OpLoadSplat   // Dst = the one element at Addr, in every lane
	OpPermute     // Dst = entry A modulo 8 of the SmallTable at Addr
	OpBase        // Dst = the start of Field
	OpLen         // Dst = len(Field)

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

	// Arithmetic. Integers wrap. Every floating-point result is rounded by
	// itself: only OpFMA fuses. On a predicated target OpCompare may take a Mask
	// to stay within, and then with Imm 1 it gives the lanes where Cond fails.
	// There other arithmetic may take one too, and gives D in the other lanes, or 0
	// without a D. So does an OpSelect without a B.

	OpAdd           // Dst = A + B
	OpSub           // Dst = A - B
	OpMul           // Dst = A * B
	OpMulLow        // Dst = the product of the low 32 bits of the vectors A and B
	OpDiv           // Dst = A / B, for floats; where Width is 1 also for integers, if B is not 0
	OpDivUnsigned   // Dst = A / B likewise, without signs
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
	OpShr           // Dst = A >> B likewise, shifting in zeros
	OpSar           // Dst = A >> B likewise, shifting in the sign
	OpRotl          // Dst = the vector A rotated left by Imm, in [1, 63]
	OpTrailingZeros // Dst = the number of A's lowest set bit, or 64
	OpClearLowest   // Dst = A without its lowest set bit
	OpCompare       // Dst = the lanes where A Cond B: Eq, Lt, for floats Le, and for integers Below
	OpSelect        // Dst = A in the lanes of Mask, B in the others
	OpChoose        // Dst = C if A Cond B, else D, for scalars, without a branch
)

// Pure reports whether the operation does nothing but write its results.
func (op Op) Pure() bool { return op >= OpLoad }

// Jumps reports whether the operation may go to its Label.
func (op Op) Jumps() bool { return OpJump <= op && op <= OpBranchNone }

// Branches reports whether the operation may go to its Label or to the next instruction.
func (op Op) Branches() bool { return op.Jumps() && op != OpJump }

// Stops reports whether control never passes to the next instruction.
func (op Op) Stops() bool { return op == OpJump || op == OpReturn || op == OpGoBack }

// A Cond is a comparison. NaN compares false.
type Cond uint8

// The comparisons, each beside its opposite.
const (
	Eq Cond = iota
	Ne
	Lt
	Ge
	Le
	Gt
	Below // Lt without signs
	NotBelow
)

// Not returns the opposite comparison of integers.
func (c Cond) Not() Cond { return c ^ 1 }

// A Rounding is a way to make a float whole.
type Rounding uint8

// The roundings, numbered as amd64 numbers them.
const (
	ToEven Rounding = iota
	Down
	Up
	ToZero
)
