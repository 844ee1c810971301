package frontend

import (
	"go/types"
	"math"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// A value is the result of an expression. Its type's class says which field has it.
type value struct {
	typ     types.Type
	scalar  tree.Var
	pointer *pointer
	place   place // of an aggregate, which is read when the value is used
}

func (t *translator) zero(typ types.Type) value {
	switch classOf(typ) {
	case scalar:
		return value{typ: typ, scalar: t.f.Const(kindOf(typ), 0)}
	case reference:
		return value{typ: typ, pointer: t.nilPointer()}
	default:
		return value{typ: typ, place: place{typ: typ}} // a place that is nowhere reads as zero
	}
}

func (t *translator) read(p place) value {
	v := t.zero(p.typ)
	switch classOf(p.typ) {
	case scalar:
		v.scalar = t.readScalar(p)
	case reference:
		v.pointer = t.readReference(p)
	default:
		v.place = p
	}
	return v
}

func (t *translator) readScalar(p place) tree.Var {
	result := t.variable(t.f.Const(kindOf(p.typ), 0))
	t.inEach(p, func(l location) {
		if l.inMemory() {
			t.set(result, t.loadScalar(l, p.typ, p.text))
		} else {
			t.set(result, t.get(l.value))
		}
	})
	return t.get(result)
}

func (t *translator) readReference(p place) *pointer {
	from := func(l location) *pointer {
		if l.inMemory() {
			return t.loadPointer(l, p.typ, p.text)
		}
		return t.readPointer(l.object)
	}
	switch len(p.locations) {
	case 0:
		return t.nilPointer()
	case 1:
		return from(p.locations[0])
	}
	result := t.newVariable(p.typ)
	result.depth = math.MaxInt // it holds the pointer only for a moment
	t.inEach(p, func(l location) { t.writePointer(result, from(l)) })
	return t.readPointer(result)
}

// eachLeaf calls visit on the corresponding scalars, references and opaque
// parts of two places of one type. It goes through a large array in a loop, and
// calls pause before it starts one and at the end of its body.
func (t *translator) eachLeaf(a, b place, pause func(), visit func(a, b place)) {
	switch {
	case classOf(a.typ) != aggregate:
		visit(a, b)
	case isLarge(a.typ):
		pause()
		element, length := elementOf(a.typ), t.f.Int(countParts(a.typ))
		t.count(length, tree.OpLess, func(i tree.Var, _ *tree.Stmt) {
			t.eachLeaf(t.element(a, element, i, length), t.element(b, element, i, length), pause, visit)
			pause()
		})
	default:
		for i := range countParts(a.typ) {
			if !partOf(a.typ, i).blank {
				t.eachLeaf(t.part(a, i), t.part(b, i), pause, visit)
			}
		}
	}
}

// An assignment is a leaf's new value, not yet written.
type assignment struct {
	to   place
	from value
}

// write assigns a value to a place. It reads all that it can before it writes,
// so that neighbouring words can move together.
func (t *translator) write(to place, v value) {
	if t.own(to); to.borrower != nil {
		return
	}
	if classOf(to.typ) != aggregate {
		t.writeLeaves([]assignment{{to, v}})
		return
	}
	var pending []assignment
	flush := func() {
		t.writeLeaves(pending)
		pending = nil
	}
	t.eachLeaf(to, v.place, flush, func(to, from place) { pending = append(pending, assignment{to, t.read(from)}) })
	flush()
}

func (t *translator) writeLeaves(list []assignment) {
	for len(list) > 0 {
		if n := t.writeWhole(list); n > 0 {
			list = list[n:]
			continue
		}
		t.inEach(list[0].to, func(l location) { t.writeLeaf(l, list[0]) })
		list = list[1:]
	}
}

func (t *translator) writeLeaf(l location, a assignment) {
	class := classOf(a.to.typ)
	switch {
	case l.object == t.tables:
		t.refuse(nil, "a write to a table: a package-level variable, a shared argument, or what a pointer in a receiver points to",
			"keep what changes in the receiver, by value or in a slice, or in a local variable")
	case class == opaque && l.inMemory() && l.region.Name != "Locals":
		what, _ := advice(a.to.typ)
		t.refuse(nil, "an assignment to a struct that has "+what, "assign the other fields one by one")
	case class == reference && l.inMemory():
		t.refuse(nil, "storing a pointer or a slice in a receiver, behind an argument or in an array with a variable index",
			"store an index, and size slices before the call")
	case class == reference:
		t.writePointer(l.object, a.from.pointer)
	case class == scalar && l.inMemory():
		t.storeBits(l, t.encode(a.from.scalar), sizeOf(a.to.typ), a.to.text)
	case class == scalar:
		t.set(l.value, a.from.scalar)
	}
}

// writeWhole writes the first leaves of an aggregate at once if they are narrow
// and fill a word of memory. It returns how many they are.
func (t *translator) writeWhole(list []assignment) int {
	first := list[0].to
	if len(list) == 1 || len(first.locations) != 1 || !first.locations[0].inMemory() || first.locations[0].object == t.tables {
		return 0
	}
	start, constant := t.f.Constant(first.locations[0].bytes)
	filled := int64(0)
	n := 1 + slices.IndexFunc(list, func(a assignment) bool {
		constant = constant && classOf(a.to.typ) == scalar && a.to.locations[0].bytes == t.f.Int(int64(start)+filled)
		filled += sizeOf(a.to.typ)
		return filled >= 8
	})
	if !constant || start%8 != 0 || filled != 8 || n < 2 {
		return 0
	}
	word, shift := t.f.Int(0), int64(0)
	for _, a := range list[:n] {
		bits := t.with(tree.OpAnd, t.encode(a.from.scalar), lowBytes(sizeOf(a.to.typ)))
		word, shift = t.op(tree.OpOr, word, t.with(tree.OpShl, bits, shift)), shift+8*sizeOf(a.to.typ)
	}
	t.storeBits(first.locations[0], word, 8, first.text) // the leaves share its word, and so its Field
	return n
}

// snapshot returns a value that later assignments do not change.
func (t *translator) snapshot(k key, v value) value {
	if classOf(v.typ) != aggregate || t.unchanging(v.place) || len(v.place.locations) == 0 {
		return v
	}
	copied := placeOf(t.local(k, v.typ))
	t.write(copied, v)
	return t.read(copied)
}
