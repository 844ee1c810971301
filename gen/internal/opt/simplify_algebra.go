package opt

import (
	"cmp"
	"math"
	"math/bits"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// noDefinition is what simplifier.definition returns for a variable without a known definition, so that
// callers need no nil check.
var noDefinition = &tree.Stmt{Op: tree.OpCopy}

// definition returns the pure statement, other than a Copy, that assigns v, or noDefinition.
func (p *simplifier) definition(v tree.Var) *tree.Stmt {
	if s := p.definitions[v]; s != nil {
		return s
	}
	return noDefinition
}

// bitLength returns an upper bound on the number of significant bits of the integer v. A result below 64
// implies that v is not negative.
func (p *simplifier) bitLength(v tree.Var) int {
	if c, ok := p.Constant(v); ok {
		return bits.Len64(c)
	}
	if n, ok := p.bitLengths[v]; ok {
		return min(n, p.checkedBitLength(v))
	}
	return p.checkedBitLength(v)
}

// resultBitLength returns an upper bound on the number of significant bits in the result of s. The bound
// may exceed 64.
func (p *simplifier) resultBitLength(s *tree.Stmt) int {
	a, b := p.bitLength(s.A), p.bitLength(s.B)
	c, constant := p.Constant(s.B)
	switch {
	case s.Op == tree.OpAnd:
		return min(a, b)
	case s.Op == tree.OpOr, s.Op == tree.OpXor:
		return max(a, b)
	case s.Op == tree.OpAdd:
		return max(a, b) + 1
	case s.Op == tree.OpMul, s.Op == tree.OpMulLow:
		return a + b
	case s.Op == tree.OpSelect:
		return max(b, p.bitLength(s.C))
	case s.Op == tree.OpShr && constant:
		return max(0, a-int(c%64))
	case s.Op == tree.OpShl && constant:
		return a + int(c%64)
	case s.Op == tree.OpAndNot, s.Op == tree.OpShr:
		return a
	case s.Op == tree.OpLoad && s.Region.Narrow:
		return 32
	case s.Op == tree.OpLoad && s.IsLength:
		return 63
	}
	return 64
}

func commutes(op tree.Op) bool {
	return op == tree.OpAdd || op == tree.OpMul || op == tree.OpMulLow || op == tree.OpAnd || op == tree.OpOr || op == tree.OpXor || op == tree.OpEqual
}

// reduce applies constant folding and algebraic identities to the pure statement s. If an existing
// variable or a constant equals the result, reduce returns it. Otherwise it returns 0, and may have
// rewritten s into a cheaper operation.
func (p *simplifier) reduce(s *tree.Stmt) tree.Var {
	if s.Op == tree.OpRecord {
		return p.reduceRecord(s)
	}
	if result, ok := foldConstants(p.Func, s); ok {
		return p.Const(p.Kind(s.Dst), result)
	}
	if _, ok := p.Constant(s.A); ok && commutes(s.Op) {
		s.A, s.B = s.B, s.A
	}
	if value := p.implied(s); value != 0 {
		return value
	}
	a := p.definition(s.A)
	switch {
	case s.Op == tree.OpSelect:
		return p.reduceSelect(s)
	case (s.Op == tree.OpBitcast || s.Op == tree.OpNot) && a.Op == s.Op:
		return a.A
	case s.Op == tree.OpExtend:
		return p.reduceExtend(s)
	case p.Kind(s.A) == tree.Bool:
		return p.reduceLogic(s)
	case s.Op == tree.OpBelow && a.Op == tree.OpAnd && (p.isOneLess(a.A, s.B) || p.isOneLess(a.B, s.B)):
		// x & (n-1) is below n unless n is 0, so the test becomes 0 < n. Ring buffers are indexed this way.
		s.A = p.Int(0)
		return p.reduce(s)
	case s.Op == tree.OpMul && p.Kind(s.A) == tree.Int && max(p.bitLength(s.A), p.bitLength(s.B)) <= 32 && !p.isPowerOfTwo(s.B) && !p.PureGo:
		s.Op = tree.OpMulLow
	case s.Op == tree.OpDiv && max(p.bitLength(s.A), p.bitLength(s.B)) < 64 && p.Kind(s.A) == tree.Int:
		s.Op = tree.OpDivUnsigned
	case s.Op == tree.OpRem && max(p.bitLength(s.A), p.bitLength(s.B)) < 64:
		s.Op = tree.OpRemUnsigned
	case s.Op == tree.OpToFloat && p.bitLength(s.A) <= 52:
		s.Imm = tree.SmallNonNegative
	case s.Op == tree.OpSar && p.bitLength(s.A) < 64:
		s.Op = tree.OpShr
	case s.Op == tree.OpBelow && max(p.bitLength(s.A), p.bitLength(s.B)) < 64 && !p.holds(s.Op, s.A, s.B):
		s.Op = tree.OpLess
		return p.reduce(s)
	}
	c, constant := p.Constant(s.B)
	switch {
	case !constant:
		return 0
	case p.Kind(s.A) == tree.Int:
		return p.reduceInt(s, c)
	case s.Op == tree.OpMul && s.B == p.Float(2):
		s.Op, s.B = tree.OpAdd, s.A
	case s.Op == tree.OpDiv:
		// The reciprocal of a power of two is exact.
		if fraction, exponent := math.Frexp(math.Float64frombits(c)); fraction == 0.5 && -1000 < exponent && exponent < 1000 {
			s.Op, s.B = tree.OpMul, p.Float(1/math.Float64frombits(c))
		}
	}
	return 0
}

func (p *simplifier) isPowerOfTwo(v tree.Var) bool {
	c, constant := p.Constant(v)
	return constant && bits.OnesCount64(c) == 1
}

// isOneLess reports whether v is computed as n - 1.
func (p *simplifier) isOneLess(v, n tree.Var) bool {
	s := p.definition(v)
	return s.Op == tree.OpAdd && s.A == n && s.B == p.Int(-1)
}

// reduceInt is reduce for an integer operation whose operand B is the constant c.
func (p *simplifier) reduceInt(s *tree.Stmt, c uint64) tree.Var {
	a, bitLength := p.definition(s.A), p.bitLength(s.A)
	switch s.Op {
	case tree.OpSub:
		s.Op, s.B = tree.OpAdd, p.Const(tree.Int, -c)
		return p.reduceInt(s, -c)
	case tree.OpAdd:
		if inner, ok := p.Constant(a.B); ok && a.Op == tree.OpAdd {
			c += inner
			s.A, s.B = a.A, p.Const(tree.Int, c)
		}
		return varIf(c == 0, s.A)
	case tree.OpOr, tree.OpXor, tree.OpAndNot:
		return varIf(c == 0, s.A)
	case tree.OpShl, tree.OpShr, tree.OpSar, tree.OpRotl:
		if inner, ok := p.Constant(a.B); ok && s.Op == tree.OpShl && a.Op == tree.OpShl && c%64+inner < 64 {
			s.A, c = a.A, c%64+inner
		}
		s.B = p.Const(tree.Int, c%64)
		if s.Op == tree.OpShr && bitLength <= int(c%64) {
			return p.Int(0)
		}
		return varIf(c%64 == 0, s.A)
	case tree.OpMul, tree.OpDiv, tree.OpDivUnsigned:
		if shift, ok := map[tree.Op]tree.Op{tree.OpMul: tree.OpShl, tree.OpDivUnsigned: tree.OpShr}[s.Op]; ok && c > 1 && bits.OnesCount64(c) == 1 {
			s.Op, s.B = shift, p.Int(int64(bits.TrailingZeros64(c)))
		}
		return varIf(c == 1, s.A)
	case tree.OpRemUnsigned:
		if bits.OnesCount64(c) == 1 {
			s.Op, s.B = tree.OpAnd, p.Const(tree.Int, c-1)
			return p.reduceInt(s, c-1)
		}
		return 0
	case tree.OpAnd:
		return cmp.Or(varIf(c == 0, s.B), varIf(bits.TrailingZeros64(^c) >= bitLength, s.A))
	case tree.OpBelow:
		return varIf(bitLength < bits.Len64(c), p.Bool(true))
	case tree.OpLess:
		return cmp.Or(varIf(bitLength < 64 && c == 0, p.Bool(false)), varIf(int64(c) > 0 && bitLength < bits.Len64(c), p.Bool(true)))
	case tree.OpEqual:
		if bitLength < bits.Len64(c) {
			return p.Bool(false)
		}
		// A select of two constants, compared with a constant, depends only on the select's condition. The
		// front end emits such code to test which of its possible targets a pointer has.
		yes, constantYes := p.Constant(a.B)
		no, constantNo := p.Constant(a.C)
		if a.Op == tree.OpSelect && constantYes && constantNo {
			s.Op, s.A, s.B, s.C = tree.OpSelect, a.A, p.Bool(yes == c), p.Bool(no == c)
			return p.reduceSelect(s)
		}
		return 0
	default:
		return 0
	}
}

// varIf returns v if condition is true, and otherwise 0, the absent variable.
func varIf(condition bool, v tree.Var) tree.Var {
	if condition {
		return v
	}
	return 0
}

// reduceExtend is reduce for a sign extension.
func (p *simplifier) reduceExtend(s *tree.Stmt) tree.Var {
	a := p.definition(s.A)
	if a.Op == tree.OpExtend && a.Imm <= s.Imm || p.bitLength(s.A) < int(s.Imm) {
		return s.A
	}
	if a.Op == tree.OpShr && a.B == p.Int(64-s.Imm) {
		s.Op, s.A, s.B, s.Imm = tree.OpSar, a.A, a.B, 0
	}
	return 0
}

// reduceSelect is reduce for a Select.
func (p *simplifier) reduceSelect(s *tree.Stmt) tree.Var {
	if a := p.definition(s.A); a.Op == tree.OpNot {
		s.A, s.B, s.C = a.A, s.C, s.B
	}
	yes, no := p.Bool(true), p.Bool(false)
	s.B, s.C = p.valueGiven(s.B, s.A, true), p.valueGiven(s.C, s.A, false)
	switch a := p.definition(s.A); {
	case s.A == yes || s.B == s.C:
		return s.B
	case s.A == no:
		return s.C
	case s.B == yes && s.C == no:
		return s.A
	case s.B == p.Int(1) && s.C == p.Int(0) && a.Op == tree.OpEqual && a.B == s.B && p.bitLength(a.A) == 1: // a stored boolean is decoded and encoded again
		return a.A
	case s.B == no && s.C == yes:
		s.Op, s.B, s.C = tree.OpNot, 0, 0
	case s.B == yes:
		s.Op, s.B, s.C = tree.OpOr, s.C, 0
	case s.B == no:
		s.Op, s.A, s.B, s.C = tree.OpAndNot, s.C, s.A, 0
	case s.C == no:
		s.Op, s.C = tree.OpAnd, 0
	}
	return 0
}

// valueGiven returns a variable that equals v in the lanes where condition has the given value, and is
// simpler than v if possible.
func (p *simplifier) valueGiven(v, condition tree.Var, value bool) tree.Var {
	switch s := p.definition(v); {
	case v == condition:
		return p.Bool(value)
	case s.Op == tree.OpNot && s.A == condition:
		return p.Bool(!value)
	case s.Op == tree.OpSelect && s.A == condition && value:
		return s.B
	case s.Op == tree.OpSelect && s.A == condition:
		return s.C
	}
	return v
}

// reduceLogic is reduce for an operation on booleans.
func (p *simplifier) reduceLogic(s *tree.Stmt) tree.Var {
	yes, no := p.Bool(true), p.Bool(false)
	a, b := p.definition(s.A), p.definition(s.B)
	switch {
	case s.Op == tree.OpAnd && s.B == yes, s.Op == tree.OpOr && s.B == no, s.Op == tree.OpAndNot && s.B == no:
		return s.A
	case s.Op == tree.OpAnd && s.B == no, s.Op == tree.OpOr && s.B == yes:
		return s.B
	case s.Op == tree.OpAndNot && s.A == yes:
		s.Op, s.A, s.B = tree.OpNot, s.B, 0
	case s.Op == tree.OpAndNot && (s.A == no || s.B == yes):
		return no
	case s.Op == tree.OpAnd && b.Op == tree.OpNot:
		s.Op, s.B = tree.OpAndNot, b.A
	case s.Op == tree.OpAnd && a.Op == tree.OpNot:
		s.Op, s.A, s.B = tree.OpAndNot, s.B, a.A
	}
	return 0
}

// reduceRecord is reduce for a Record, the address of an element of an array. It turns s into a plain
// addition if the index is constant and the element lies at a constant address or inside another Record's
// element.
func (p *simplifier) reduceRecord(s *tree.Stmt) tree.Var {
	index, fixed := p.Constant(s.B)
	if !fixed && s.B != 0 {
		return 0
	}
	outer, offset := s.A, uint64(0)
	if sum := p.definition(s.A); sum.Op == tree.OpAdd {
		if c, constant := p.Constant(sum.B); constant {
			outer, offset = sum.A, c
		}
	}
	_, constant := p.Constant(s.A)
	around, end := p.definition(outer), offset+(index+1)*uint64(s.Imm)
	if !constant && (around.Op != tree.OpRecord || offset >= maxOffset || index >= maxOffset || end > uint64(around.Imm)) {
		return 0
	}
	*s = tree.Stmt{Op: tree.OpAdd, Dst: s.Dst, A: s.A, B: p.Const(tree.Int, index*uint64(s.Imm)), Site: s.Site}
	return p.reduce(s)
}

// maxOffset limits the constant part of an address, so that it fits the displacement of any instruction.
const maxOffset = 1 << 20

// reduceAddress moves a constant term from the index A of a Load or Store into its offset Imm. If the whole
// index is constant, A becomes absent. An access to a SharedSlice or a SmallTable can have no offset, and a
// narrow Store is left alone too.
func (p *simplifier) reduceAddress(s *tree.Stmt) {
	if s.Region.Space == tree.SharedSlice || s.Region.Space == tree.SmallTable {
		return
	}
	rest, term := tree.Var(0), s.A
	if a := p.definition(s.A); a.Op == tree.OpAdd {
		rest, term = a.A, a.B
	}
	c, constant := p.Constant(term)
	if offset := s.Imm + int64(c); constant && -maxOffset < offset && offset < maxOffset && (s.Op == tree.OpLoad || s.Size == 8) {
		s.A, s.Imm = rest, offset
	}
}
