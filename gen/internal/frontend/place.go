package frontend

import (
	"go/ast"
	"go/types"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// A place is where a value is stored: what compilers call an lvalue. A place that is reached through a
// pointer has one location for each possible target.
type place struct {
	typ       types.Type
	locations []location
	text      string  // the source of the expression, for unify -explain
	alias     *object // the local variable that aliases this read-only memory, if any: see declare
}

// A location is either an object that is held in variables, or a position in an area, an [object] that
// stands for a region of memory. That position is 8*word + bytes bytes from the area's start.
type location struct {
	*object               // the variable or the area
	word, bytes tree.Var  // used only in an area
	members     []*member // the parts of the receiver, or of its slices, that the location may be
	withinWord  bool      // bytes is known to be below 8, even if it is not a constant
	condition   tree.Var  // true in the lanes whose place is this location; noVar if the place has no other location
}

func (l location) inMemory() bool { return l.region != nil }

// resolved returns the location of l's contents: their position in memory if l is an array that has been
// moved there, and otherwise l itself.
func (l location) resolved() location {
	if l.storage != nil {
		return location{object: l.storage.object, word: l.storage.word, bytes: l.storage.bytes, condition: l.condition}
	}
	return l
}

// placeOf returns the place of the variable o.
func placeOf(o *object) place {
	return place{typ: o.typ, locations: []location{location{object: o}.resolved()}}
}

// atAddress returns the place of a value of type typ at a byte address in area, which is Go memory.
func (t *translator) atAddress(area *object, typ types.Type, address tree.Var) place {
	l := location{object: area, word: t.opConst(tree.OpShr, address, 3), bytes: t.f.Int(0)}
	if !wordAligned(typ) {
		l.bytes = t.opConst(tree.OpAnd, address, 7)
	}
	return place{typ: typ, locations: []location{l}}
}

// subPlace returns the place of a part of p that has the type typ. find maps each location of p to the
// location of that part.
func (p place) subPlace(typ types.Type, find func(location) location) place {
	p.typ, p.locations = typ, slices.Clone(p.locations)
	for i, l := range p.locations {
		p.locations[i] = find(l.resolved()) // the array may have moved to memory since p was made
	}
	return p
}

// part returns the place of field i of the struct at p, or of element i of the array at p.
func (t *translator) part(p place, i int64) place {
	part := partOf(p.typ, i)
	return p.subPlace(part.typ, func(l location) location {
		if !l.inMemory() {
			return location{object: l.parts[i], condition: l.condition}.resolved()
		}
		l.bytes, l.members = t.plus(l.bytes, t.f.Int(part.offset)), partsOf(l.members, i)
		return l
	})
}

// element returns the place of element i of p, where p is an array or the first element of a slice. The
// caller must have checked that i is below length. If length is noVar, the element need
// not exist. A local array that is still in variables is moved to memory, which needs another round of
// the translation.
func (t *translator) element(p place, element types.Type, i, length tree.Var) place {
	wholeArray := !types.Identical(p.typ, element)
	return p.subPlace(element, func(l location) location {
		if !l.inMemory() {
			t.moveToMemory(l.object)
			l, t.needsAnotherRound = l.resolved(), true
		}
		// All elements of a small array may be in one word, which is then loaded once.
		if start, constant := t.f.Constant(l.bytes); constant && wholeArray && int64(start%8)+sizeOf(p.typ) <= 8 {
			l.word, l.bytes, l.withinWord = t.wordOf(l), t.f.Int(int64(start%8)), true
		}
		if wholeArray {
			l.members = partsOf(l.members, 0)
		}
		switch size := sizeOf(element); {
		case length != noVar && isRecord(p, element):
			l = t.record(l, element, i, length)
		case size%8 == 0:
			l.word = t.plus(l.word, t.times(i, size/8))
		default:
			l.bytes = t.plus(l.bytes, t.times(i, size))
		}
		return l
	})
}

// isRecord reports whether a value of type typ at p can be addressed by a [tree.OpRecord], as one
// element of an array: the value consists of whole words, and p has only one location.
func isRecord(p place, typ types.Type) bool {
	return len(p.locations) == 1 && wordAligned(typ) && sizeOf(typ) > 0
}

// record returns the location of element i of the array that starts at l. It emits an OpRecord, which
// tells the optimizer that the whole element exists. If i and length are noVar, the element is at l
// itself.
func (t *translator) record(l location, element types.Type, i, length tree.Var) location {
	l.word = t.Compute(tree.Int, tree.Stmt{Op: tree.OpRecord, A: t.wordOf(l), B: i, C: length, Imm: sizeOf(element) / 8})
	l.bytes, l.withinWord = t.f.Int(0), false
	return l
}

// pointee returns the place that the pointer or slice p points to, without a nil check. typ is the type
// of the element. Its declaration is added to t.Sources, which may reject it at the node at.
func (t *translator) pointee(at ast.Node, p *pointer, typ types.Type) place {
	t.addTypeSources(at, typ)
	targets := slices.DeleteFunc(slices.Clone(p.targets), func(o *object) bool { return o == t.null })
	found := place{typ: typ}
	for _, target := range targets {
		l := location{object: target, word: p.word, bytes: p.bytes}
		for _, m := range p.members {
			if t.mayContain(target, m) {
				l.members = append(l.members, m)
			}
		}
		if wordAligned(typ) {
			l.bytes = t.f.Int(0)
		}
		if len(targets) > 1 {
			l.condition = t.Compare(tree.OpEqual, p.targetID, t.f.Int(target.id))
		}
		found.locations = append(found.locations, l.resolved())
	}
	return found
}

// mayContain reports whether the member m can lie in the object o.
func (t *translator) mayContain(o *object, m *member) bool {
	if m.parentContainer == nil {
		return o == t.self
	}
	return o == t.sliceData || o.region != nil && o.region.DynamicSize // a slice's elements, in Go memory or in rows
}

// dereference returns the place that the pointer v points to, after a nil check if v may be nil.
func (t *translator) dereference(at ast.Node, v value) place {
	if slices.Contains(v.pointer.targets, t.null) {
		t.panicIf(t.Compare(tree.OpEqual, v.pointer.targetID, t.f.Int(t.null.id)), Fault{Format: "invalid memory address or nil pointer dereference"})
	}
	p := t.pointee(at, v.pointer, elementOf(v.typ))
	if isRecord(p, p.typ) && p.locations[0].inMemory() {
		p.locations[0] = t.record(p.locations[0], p.typ, noVar, noVar)
	}
	return p
}

// addressOf returns a pointer to p, and marks p as modified.
func (t *translator) addressOf(p place) *pointer {
	t.markModified(p)
	if p.alias != nil {
		// The next round gives the variable a copy to point to. Do not record the table as a target now, because
		// a target is never removed from a pointer's set.
		p.locations = nil
	}
	address, targets, members := t.nilPointer(), []*object(nil), []*member(nil)
	for i, l := range p.locations {
		here := t.nilPointer()
		here.targetID = t.f.Int(l.id)
		if l.inMemory() {
			here.word, here.bytes = l.word, l.bytes
			if wordAligned(p.typ) {
				here.word, here.bytes = t.wordOf(l), t.f.Int(0)
			}
		}
		if i == 0 {
			address = here
		} else {
			t.blend(address, l.condition, here)
		}
		targets, members = union(targets, []*object{l.object}), union(members, l.members)
	}
	address.targets, address.members = targets, members
	return address
}

// blend replaces the run-time part of p with that of q in the lanes where condition is true.
func (t *translator) blend(p *pointer, condition tree.Var, q *pointer) {
	for i, v := range p.vars() {
		*v = t.Select(condition, *q.vars()[i], *v)
	}
}

// markModified must be called when p is written or has its address taken. It does nothing unless p is in
// a variable that aliases a table. Such a variable needs a copy instead, so markModified asks for
// another round, which gives it one.
func (t *translator) markModified(p place) {
	if p.alias != nil {
		p.alias.modified, t.needsAnotherRound = true, true
	}
}

// isReadOnly reports whether p is in a table, such as a package-level variable, that cannot change
// while the kernel runs.
func (t *translator) isReadOnly(p place) bool {
	return len(p.locations) == 1 && p.locations[0].object == t.tables && t.tables.region.ReadOnly
}

// forEachLocation calls body to emit code for each location of p, under the condition that p is at that
// location.
func (t *translator) forEachLocation(p place, body func(location)) {
	for _, l := range p.locations {
		if l.condition == noVar {
			body(l)
		} else {
			t.ifThen(l.condition, func() { body(l) })
		}
	}
}
