package purego

import (
	"fmt"
	"strings"

	"github.com/lockstep/lockstep/gen/internal/ir"
)

// isHeap reports whether v is the base address of [ir.Heap], the slice that stands for all of Go's
// memory. That address is zero, and needs no Go variable: the code reaches the Heap through rt.Peek
// and rt.Poke.
func isHeap(f *ir.Func, v ir.Value) bool {
	return f.Kinds[v] == ir.KindSlice && f.Remat[v].Field.Type == ir.Heap
}

// load returns the Go for a load or a gather of one or two words. An inactive lane gets zeros.
func (e *emitter) load(in *ir.Instr) string {
	var names, values, zeros []string
	for v := range in.Defs() {
		i := len(names)
		element, t := e.element(in.Addr, i)
		if in.Field.Type == ir.Heap {
			element = "$rt.Peek(" + e.index(in.Addr, i) + ")"
		}
		names, values, zeros = append(names, e.name(*v)), append(values, convert(element, t, e.typeOf(*v))), append(zeros, "0")
	}
	assign := func(values []string) string { return strings.Join(names, ", ") + " = " + strings.Join(values, ", ") }
	if in.Mask == 0 {
		return assign(values)
	}
	return ifStatement(e.name(in.Mask)+" != 0", assign(values)) + " else {\n" + assign(zeros) + "\n}"
}

// store returns the Go for a store or a scatter of one or two words.
func (e *emitter) store(in *ir.Instr) string {
	var stores []string
	for i, v := range []ir.Value{in.A, in.B} {
		if v == 0 && i > 0 {
			break
		}
		element, t := e.element(in.Addr, i)
		if in.Field.Type == ir.Heap {
			stores = append(stores, fmt.Sprintf("$rt.Poke[uint64](8*(%s), %s)", e.index(in.Addr, i), e.storedValue(v, in.Imm, "int64")))
		} else {
			stores = append(stores, element+" = "+e.storedValue(v, in.Imm, t))
		}
	}
	if in.Mask == 0 {
		return stores[0]
	}
	return ifStatement(e.name(in.Mask)+" != 0", strings.Join(stores, "\n"))
}

// storedValue returns v as the given Go type, or the constant bits if v is absent.
func (e *emitter) storedValue(v ir.Value, bits int64, goType string) string {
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

// element returns the Go expression and type of the element that lies delta elements after the
// address a.
func (e *emitter) element(a ir.Addr, delta int) (element, goType string) {
	element = "k." + a.Field.Name
	if a.Base != 0 {
		element = e.name(a.Base)
	}
	_, elem, indexed := strings.Cut(a.Field.GoType(), "]")
	if !indexed {
		return element, a.Field.GoType()
	}
	return element + "[" + e.index(a, delta) + "]", elem
}

// index returns the Go expression for the index of the element that lies delta elements after the
// address a.
func (e *emitter) index(a ir.Addr, delta int) string {
	switch offset := a.Offset + delta; {
	case a.Index == 0:
		return fmt.Sprint(offset)
	case offset == 0:
		return e.name(a.Index)
	default:
		return fmt.Sprintf("%s%+d", e.name(a.Index), offset)
	}
}
