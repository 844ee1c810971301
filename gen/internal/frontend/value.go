package frontend

import (
	"go/types"
	"math"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/load"
	"github.com/lockstep/lockstep/gen/internal/subset"
	"github.com/lockstep/lockstep/gen/internal/tree"
)

// A value is the result of an expression. The [subset.Class] of typ determines which of the other
// fields is set.
type value struct {
	typ     types.Type
	scalar  tree.Var
	pointer *pointer
	place   place // where an aggregate (a struct or an array) is stored; its contents are not loaded until the value is used
}

func (t *translator) zero(typ types.Type) value {
	switch subset.ClassOf(typ) {
	case subset.Scalar:
		return value{typ: typ, scalar: t.f.Const(kindOf(typ), 0)}
	case subset.Reference:
		return value{typ: typ, pointer: t.nilPointer()}
	default:
		return value{typ: typ, place: place{typ: typ}} // a place without locations reads as zero
	}
}

// read returns the value at p. An aggregate is not copied: see snapshot.
func (t *translator) read(p place) value {
	v := t.zero(p.typ)
	switch subset.ClassOf(p.typ) {
	case subset.Scalar:
		v.scalar = t.readScalar(p)
	case subset.Reference:
		v.pointer = t.readReference(p)
	default:
		v.place = p
	}
	return v
}

func (t *translator) readScalar(p place) tree.Var {
	result := t.newMutable(t.f.Const(kindOf(p.typ), 0))
	t.forEachLocation(p, func(l location) {
		if l.inMemory() {
			t.Set(result, t.loadScalar(l, p.typ, p.text))
		} else {
			t.Set(result, t.Get(l.scalar))
		}
	})
	return t.Get(result)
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
	result.loopDepth = math.MaxInt // exempts this short-lived variable from writePointer's check of lifetimes
	t.forEachLocation(p, func(l location) { t.writePointer(result, from(l)) })
	return t.readPointer(result)
}

// eachLeaf calls visit on each pair of corresponding leaves of a and b, which have the same type. A leaf
// is a number, a boolean, a pointer or a slice. Fields that are outside the subset count as leaves too,
// and blank fields are skipped. For a large array it emits a loop, and calls flush before the loop and
// at the end of the loop's body, so that a visit which defers its work can finish it. flush may be nil
// if there is no large array.
func (t *translator) eachLeaf(a, b place, flush func(), visit func(a, b place)) {
	switch {
	case subset.ClassOf(a.typ) != subset.Aggregate:
		visit(a, b)
	case isLargeArray(a.typ):
		flush()
		element, length := elementOf(a.typ), t.f.Int(countParts(a.typ))
		t.countedLoop(length, tree.OpLess, func(i tree.Var, _ *tree.Stmt) {
			t.eachLeaf(t.element(a, element, i, length), t.element(b, element, i, length), flush, visit)
			flush()
		})
	default:
		for i := range countParts(a.typ) {
			if !partOf(a.typ, i).blank {
				t.eachLeaf(t.part(a, i), t.part(b, i), flush, visit)
			}
		}
	}
}

// An assignment is a pending write of one leaf.
type assignment struct {
	to   place
	from value
}

// write assigns v to the place to. For an aggregate it emits as many loads as it can before the stores,
// so that accesses to adjacent words can be combined.
func (t *translator) write(to place, v value) {
	t.markModified(to)
	if to.alias != nil { // to is in a local variable that aliases a table; the next round gives it a copy to write to
		return
	}
	if subset.ClassOf(to.typ) != subset.Aggregate {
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

// writeLeaves emits the assignments of list in order, and combines narrow ones that fill a word.
func (t *translator) writeLeaves(list []assignment) {
	for len(list) > 0 {
		if n := t.writePackedWord(list); n > 0 {
			list = list[n:]
			continue
		}
		t.forEachLocation(list[0].to, func(l location) { t.writeLeaf(l, list[0]) })
		list = list[1:]
	}
}

// writeLeaf emits the assignment a for the case that its place is at l. It rejects a write to a table,
// and a pointer or a slice that would be stored in memory. A leaf outside the subset is skipped in a
// local variable, where nothing can read it, and rejected elsewhere.
func (t *translator) writeLeaf(l location, a assignment) {
	class := subset.ClassOf(a.to.typ)
	switch {
	case l.object == t.tables:
		t.reject(nil, "a write to a table: a package-level variable, a shared argument, or what a pointer in a receiver points to",
			"keep what changes in the receiver, by value or in a slice, or in a local variable")
	case class == subset.Unsupported && l.inMemory() && l.region.Array == nil:
		what, _ := advice(a.to.typ)
		t.reject(nil, "an assignment to a struct that has "+what, "assign the other fields one by one")
	case class == subset.Reference && l.inMemory() && t.kernel.Processes && load.IsSimPointer(a.to.typ): // the first field of a Proc
		t.reject(nil, "keeping a process.Proc or its Sim in the model, or in an array with a variable index", "pass it as an argument")
	case class == subset.Reference && l.inMemory():
		t.reject(nil, "storing a pointer or a slice in a receiver, behind an argument or in an array with a variable index",
			"store an index, and size slices before the call")
	case class == subset.Reference:
		t.writePointer(l.object, a.from.pointer)
	case class == subset.Scalar && l.inMemory():
		t.storeBits(l, t.encode(a.from.scalar), sizeOf(a.to.typ), a.to.text)
	case class == subset.Scalar:
		t.Set(l.scalar, a.from.scalar)
	}
}

// writePackedWord emits one store for the first assignments of list, if they write several narrow leaves
// that exactly fill a word of memory. It returns how many assignments it has handled, which may be 0.
func (t *translator) writePackedWord(list []assignment) int {
	first := list[0].to
	if len(list) == 1 || len(first.locations) != 1 || !first.locations[0].inMemory() || first.locations[0].object == t.tables {
		return 0
	}
	// adjacent stays true while the leaves are scalars at consecutive constant offsets.
	start, adjacent := t.f.Constant(first.locations[0].bytes)
	filled := int64(0)
	n := 1 + slices.IndexFunc(list, func(a assignment) bool {
		adjacent = adjacent && subset.ClassOf(a.to.typ) == subset.Scalar && a.to.locations[0].bytes == t.f.Int(int64(start)+filled)
		filled += sizeOf(a.to.typ)
		return filled >= 8
	})
	if !adjacent || start%8 != 0 || filled != 8 || n < 2 {
		return 0
	}
	word, shift := t.f.Int(0), int64(0)
	for _, a := range list[:n] {
		bits := t.opConst(tree.OpAnd, t.encode(a.from.scalar), lowBytesMask(sizeOf(a.to.typ)))
		word, shift = t.Op(tree.OpOr, word, t.opConst(tree.OpShl, bits, shift)), shift+8*sizeOf(a.to.typ)
	}
	t.storeBits(first.locations[0], word, 8, first.text) // the leaves share one word, and so one tree.Field
	return n
}

// snapshot returns v in a form that later assignments cannot change. If v is an aggregate that could
// change, it is copied into the hidden variable that k identifies.
func (t *translator) snapshot(k variableKey, v value) value {
	if subset.ClassOf(v.typ) != subset.Aggregate || t.isReadOnly(v.place) || len(v.place.locations) == 0 {
		return v
	}
	copied := placeOf(t.local(k, v.typ))
	t.write(copied, v)
	return t.read(copied)
}
