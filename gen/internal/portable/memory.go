package portable

import (
	"fmt"
	"strings"

	"github.com/lockstep/lockstep/gen/internal/ir"
)

// isHeap reports whether v is the start of the heap, for which Go needs no variable.
func isHeap(f *ir.Func, v ir.Value) bool {
	return f.Kinds[v] == ir.KindSlice && f.Recipes[v].Field.Type == ir.Heap
}

func (e *emitter) load(in *ir.Instr) string {
	var names, values, zeros []string
	for v := range in.Defs() {
		i := len(names)
		place, t := e.element(in.Addr, i)
		if in.Field.Type == ir.Heap {
			place = "$rt.Peek(" + e.index(in.Addr, i) + ")"
		}
		names, values, zeros = append(names, e.name(*v)), append(values, convert(place, t, e.typeOf(*v))), append(zeros, "0")
	}
	assign := func(values []string) string { return strings.Join(names, ", ") + " = " + strings.Join(values, ", ") }
	if in.Mask == 0 {
		return assign(values)
	}
	return when(e.name(in.Mask)+" != 0", assign(values)) + " else {\n" + assign(zeros) + "\n}"
}

func (e *emitter) store(in *ir.Instr) string {
	var stores []string
	for i, v := range []ir.Value{in.A, in.B} {
		if v == 0 && i > 0 {
			break
		}
		place, t := e.element(in.Addr, i)
		if in.Field.Type == ir.Heap {
			stores = append(stores, fmt.Sprintf("$rt.Poke[uint64](8*(%s), %s)", e.index(in.Addr, i), e.stored(v, in.Imm, "int64")))
		} else {
			stores = append(stores, place+" = "+e.stored(v, in.Imm, t))
		}
	}
	if in.Mask == 0 {
		return stores[0]
	}
	return when(e.name(in.Mask)+" != 0", strings.Join(stores, "\n"))
}

// stored returns a variable as the given type, or the constant that stands in for an absent one.
func (e *emitter) stored(v ir.Value, bits int64, goType string) string {
	switch {
	case v != 0:
		return convert(e.name(v), e.typeOf(v), goType)
	case goType == "uint64":
		return fmt.Sprint(uint64(bits))
	case goType == "uint32":
		return fmt.Sprint(uint32(bits))
	}
	return constant(bits, goType)
}

// element returns the expression for the element that lies further past an
// address, and its type.
func (e *emitter) element(a ir.Addr, further int) (place, goType string) {
	place = "k." + a.Field.Name
	if a.Base != 0 {
		place = e.name(a.Base)
	}
	_, elem, indexed := strings.Cut(a.Field.GoType(), "]")
	if !indexed {
		return place, a.Field.GoType()
	}
	return place + "[" + e.index(a, further) + "]", elem
}

func (e *emitter) index(a ir.Addr, further int) string {
	switch offset := a.Offset + further; {
	case a.Index == 0:
		return fmt.Sprint(offset)
	case offset == 0:
		return e.name(a.Index)
	default:
		return fmt.Sprintf("%s%+d", e.name(a.Index), offset)
	}
}
