package ir

// A value is a variable together with its builder. [Int], [Ints], [Floats] and [Mask] embed it.
type value struct {
	b  *Builder
	id Value
}

func (v value) raw() value { return v }
func (v value) kind() Kind { return v.b.f.Kinds[v.id] }

// binary emits v op w, and returns the result, which has v's kind.
func (v value) binary(op Op, w value) value {
	return v.b.def(v.kind(), Instr{Op: op, A: v.id, B: w.id})
}

// unary emits op on v and the immediate imm, and returns the result, which has kind k.
func (v value) unary(op Op, k Kind, imm int) value {
	return v.b.def(k, Instr{Op: op, A: v.id, Imm: int64(imm)})
}

// compare emits the comparison of v with w, and records it for [Mask.Within].
func (v value) compare(c Cond, w value) Mask {
	in := Instr{Op: OpCompare, Cond: c, A: v.id, B: w.id}
	m := Mask{v.b.def(KindMask, in)}
	v.b.comparisons[m.id] = in
	return m
}

// An Operand is a variable of any type.
type Operand interface{ raw() value }

// Variable is the constraint that every type of variable meets.
type Variable interface {
	Int | Ints | Floats | Mask
	Operand
}

// Vector is the constraint for the types that hold a word for each lane.
type Vector interface {
	Ints | Floats
	Operand
}

// Like returns a new, uninitialized variable of x's type.
func Like[T Variable](x T) T {
	src := x.raw()
	return T{value{src.b, src.b.f.NewValue(src.kind())}}
}

// Var returns a new variable that starts as a copy of x.
func Var[T Variable](x T) T {
	v := Like(x)
	Set(v, x)
	return v
}

// Set assigns x to v, in all lanes. It panics if v is a constant or a parameter.
func Set[T Variable](v, x T) {
	dst, src := v.raw(), x.raw()
	remats := dst.b.f.Remat
	if _, ok := remats[dst.id]; ok {
		panic("ir: assignment to a constant or a parameter")
	}
	in, ok := remats[src.id] // a constant or a parameter is recomputed, not copied
	if !ok {
		in = Instr{Op: OpMove, A: src.id}
	}
	in.Dst = dst.id
	dst.b.emit(in)
}

// Select returns x in the lanes of m and y in the others.
func Select[T Vector](m Mask, x, y T) T {
	if m.isAll() {
		return Var(x)
	}
	return T{m.b.def(x.raw().kind(), Instr{Op: OpSelect, Mask: m.id, A: x.raw().id, B: y.raw().id})}
}

// Reduce combines all lanes of x, and returns the result in every lane. The function combine must
// be commutative and associative.
func Reduce[T Vector](x T, combine func(T, T) T) T {
	for distance := x.raw().b.Width / 2; distance > 0; distance /= 2 {
		v := x.raw()
		x = combine(x, T{v.unary(OpExchange, v.kind(), distance)})
	}
	return x
}
