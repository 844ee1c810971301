package tree

import (
	"math"
	"math/bits"
)

// undefined stands for the definition of a variable that has none.
var undefined = &Stmt{Op: OpCopy}

func (p *simplifier) definition(v Var) *Stmt {
	if s := p.definitions[v]; s != nil {
		return s
	}
	return undefined
}

// length bounds the number of bits in an integer.
func (p *simplifier) length(v Var) int {
	if c, ok := p.Constant(v); ok {
		return bits.Len64(c)
	}
	s := p.definition(v)
	c, constant := p.Constant(s.B)
	switch {
	case s.Op == OpAnd && constant:
		return bits.Len64(c)
	case s.Op == OpShr && constant:
		return 64 - int(c%64)
	case s.Op == OpLoad && s.Region.Narrow:
		return 32
	}
	return 64
}

// reduce returns a variable that has the result of a pure statement already.
// If there is none it returns 0, and may have made the statement cheaper.
func (p *simplifier) reduce(s *Stmt) Var {
	if result, ok := p.evaluate(s); ok {
		return p.Const(p.Kind(s.Dst), result)
	}
	if _, ok := p.Constant(s.A); ok && s.Op.commutes() {
		s.A, s.B = s.B, s.A
	}
	a := p.definition(s.A)
	switch {
	case s.Op == OpSelect:
		return p.reduceSelect(s)
	case (s.Op == OpBits || s.Op == OpNot) && a.Op == s.Op:
		return a.A
	case s.Op == OpExtend:
		return p.reduceExtend(s)
	case p.Kind(s.A) == Bool:
		return p.reduceLogic(s)
	case s.Op == OpBelow && a.Op == OpAnd && (p.isOneLess(a.A, s.B) || p.isOneLess(a.B, s.B)):
		// x & (n-1) is below n unless n is 0. This is how a ring is indexed.
		s.A = p.Int(0)
		return 0
	case s.Op == OpMul && p.Kind(s.A) == Int && max(p.length(s.A), p.length(s.B)) <= 32:
		s.Op = OpMulLow
	}
	c, constant := p.Constant(s.B)
	switch {
	case !constant:
		return 0
	case p.Kind(s.A) == Int:
		return p.reduceInt(s, c)
	case s.Op == OpMul && s.B == p.Float(2):
		s.Op, s.B = OpAdd, s.A
	case s.Op == OpDiv:
		// The reciprocal of a power of two is exact.
		if fraction, exponent := math.Frexp(math.Float64frombits(c)); fraction == 0.5 && -1000 < exponent && exponent < 1000 {
			s.Op, s.B = OpMul, p.Float(1/math.Float64frombits(c))
		}
	}
	return 0
}

func (p *simplifier) isOneLess(v, than Var) bool {
	s := p.definition(v)
	return s.Op == OpAdd && s.A == than && s.B == p.Int(-1)
}

// reduceInt is reduce for an operation on an integer and the constant c.
func (p *simplifier) reduceInt(s *Stmt, c uint64) Var {
	a, length := p.definition(s.A), p.length(s.A)
	switch s.Op {
	case OpSub:
		s.Op, s.B = OpAdd, p.Const(Int, -c)
		return p.reduceInt(s, -c)
	case OpAdd:
		if inner, ok := p.Constant(a.B); ok && a.Op == OpAdd {
			c += inner
			s.A, s.B = a.A, p.Const(Int, c)
		}
		return only(c == 0, s.A)
	case OpOr, OpXor, OpAndNot:
		return only(c == 0, s.A)
	case OpShl, OpShr, OpSar, OpRotl:
		if inner, ok := p.Constant(a.B); ok && s.Op == OpShl && a.Op == OpShl && c%64+inner < 64 {
			s.A, c = a.A, c%64+inner
		}
		s.B = p.Const(Int, c%64)
		return only(c%64 == 0, s.A)
	case OpMul, OpDiv, OpDivUnsigned:
		if shift, ok := map[Op]Op{OpMul: OpShl, OpDivUnsigned: OpShr}[s.Op]; ok && c > 1 && bits.OnesCount64(c) == 1 {
			s.Op, s.B = shift, p.Int(int64(bits.TrailingZeros64(c)))
		}
		return only(c == 1, s.A)
	case OpRemUnsigned:
		if bits.OnesCount64(c) == 1 {
			s.Op, s.B = OpAnd, p.Const(Int, c-1)
			return p.reduceInt(s, c-1)
		}
		return 0
	case OpAnd:
		return only(c == 0, s.B) + only(c != 0 && bits.TrailingZeros64(^c) >= length, s.A)
	case OpBelow:
		return only(length < bits.Len64(c), p.Bool(true))
	case OpLess:
		return only(length < 64 && c == 0, p.Bool(false))
	case OpEqual:
		// This is how code asks where a pointer points.
		yes, constantYes := p.Constant(a.B)
		no, constantNo := p.Constant(a.C)
		if a.Op == OpSelect && constantYes && constantNo {
			s.Op, s.A, s.B, s.C = OpSelect, a.A, p.Bool(yes == c), p.Bool(no == c)
			return p.reduceSelect(s)
		}
		return 0
	default:
		return 0
	}
}

func only(condition bool, v Var) Var {
	if condition {
		return v
	}
	return 0
}

func (p *simplifier) reduceExtend(s *Stmt) Var {
	a := p.definition(s.A)
	if a.Op == OpExtend && a.Imm <= s.Imm || p.length(s.A) < int(s.Imm) {
		return s.A
	}
	if a.Op == OpShr && a.B == p.Int(64-s.Imm) {
		s.Op, s.A, s.B, s.Imm = OpSar, a.A, a.B, 0
	}
	return 0
}

func (p *simplifier) reduceSelect(s *Stmt) Var {
	if a := p.definition(s.A); a.Op == OpNot {
		s.A, s.B, s.C = a.A, s.C, s.B
	}
	yes, no := p.Bool(true), p.Bool(false)
	s.B, s.C = p.given(s.B, s.A, true), p.given(s.C, s.A, false)
	switch {
	case s.A == yes || s.B == s.C:
		return s.B
	case s.A == no:
		return s.C
	case s.B == yes && s.C == no:
		return s.A
	case s.B == no && s.C == yes:
		s.Op, s.B, s.C = OpNot, 0, 0
	case s.B == yes:
		s.Op, s.B, s.C = OpOr, s.C, 0
	case s.B == no:
		s.Op, s.A, s.B, s.C = OpAndNot, s.C, s.A, 0
	case s.C == no:
		s.Op, s.C = OpAnd, 0
	}
	return 0
}

// given returns what v is where a condition has a value.
func (p *simplifier) given(v, condition Var, value bool) Var {
	switch not := p.definition(v); {
	case v == condition:
		return p.Bool(value)
	case not.Op == OpNot && not.A == condition:
		return p.Bool(!value)
	}
	return v
}

func (p *simplifier) reduceLogic(s *Stmt) Var {
	yes, no := p.Bool(true), p.Bool(false)
	a, b := p.definition(s.A), p.definition(s.B)
	switch {
	case s.Op == OpAnd && s.B == yes, s.Op == OpOr && s.B == no, s.Op == OpAndNot && s.B == no:
		return s.A
	case s.Op == OpAnd && s.B == no, s.Op == OpOr && s.B == yes:
		return s.B
	case s.Op == OpAnd && b.Op == OpNot:
		s.Op, s.B = OpAndNot, b.A
	case s.Op == OpAnd && a.Op == OpNot:
		s.Op, s.A, s.B = OpAndNot, s.B, a.A
	}
	return 0
}

// maxOffset keeps the constant part of an address within any instruction's reach.
const maxOffset = 1 << 20

// reduceAddress moves a constant from the index of a Load or Store to its offset.
func (p *simplifier) reduceAddress(s *Stmt) {
	rest, term := Var(0), s.A
	if a := p.definition(s.A); a.Op == OpAdd {
		rest, term = a.A, a.B
	}
	c, constant := p.Constant(term)
	if offset := s.Imm + int64(c); constant && -maxOffset < offset && offset < maxOffset && (s.Op == OpLoad || s.Size == 8) {
		s.A, s.Imm = rest, offset
	}
}
