package frontend

import (
	"go/ast"
	"go/types"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// A place is where a value lies. Behind a pointer, that may be one of several locations.
type place struct {
	typ       types.Type
	locations []location
	text      string  // for -explain
	borrower  *object // the variable that stands for this part of a table
}

// A location is an object in registers, or a spot in an area: so many words and
// then so many bytes from its start.
type location struct {
	*object
	word, bytes tree.Var
	members     []*member // what it may be, if it is in a receiver or one of its slices
	within      bool      // bytes is below 8, though it may not be constant
	when        tree.Var  // whether the place is here; absent if it has no other location
}

func (l location) inMemory() bool { return l.region != nil }

// settled returns the location of an object's contents.
func (l location) settled() location {
	if l.home != nil {
		return location{object: l.home.object, word: l.home.word, bytes: l.home.bytes, when: l.when}
	}
	return l
}

func placeOf(o *object) place {
	return place{typ: o.typ, locations: []location{location{object: o}.settled()}}
}

// atAddress returns a place in an area of Go's memory.
func (t *translator) atAddress(area *object, typ types.Type, address tree.Var) place {
	l := location{object: area, word: t.with(tree.OpShr, address, 3), bytes: t.f.Int(0)}
	if !wordAligned(typ) {
		l.bytes = t.with(tree.OpAnd, address, 7)
	}
	return place{typ: typ, locations: []location{l}}
}

// narrow returns the place of a part of p, given how to find it in each location.
func (p place) narrow(typ types.Type, find func(location) location) place {
	p.typ, p.locations = typ, slices.Clone(p.locations)
	for i, l := range p.locations {
		p.locations[i] = find(l.settled()) // an array may have moved to memory since
	}
	return p
}

// part returns the place of a field, or of an element with a constant index.
func (t *translator) part(p place, i int64) place {
	part := partOf(p.typ, i)
	return p.narrow(part.typ, func(l location) location {
		if !l.inMemory() {
			return location{object: l.parts[i], when: l.when}.settled()
		}
		l.bytes, l.members = t.plus(l.bytes, t.f.Int(part.offset)), partsOf(l.members, i)
		return l
	})
}

// element returns the place i elements past the start of p, which is an array
// or the first element of a slice. The index must be below the length. With no length (the Var 0) the element need not exist.
func (t *translator) element(p place, element types.Type, i, length tree.Var) place {
	wholeArray := !types.Identical(p.typ, element)
	return p.narrow(element, func(l location) location {
		if !l.inMemory() {
			t.moveToMemory(l.object)
			l, t.again = l.settled(), true
		}
		// All elements of a small array may be in one word, which is then loaded once.
		if start, constant := t.f.Constant(l.bytes); constant && wholeArray && int64(start%8)+sizeOf(p.typ) <= 8 {
			l.word, l.bytes, l.within = t.wordOf(l), t.f.Int(int64(start%8)), true
		}
		if wholeArray {
			l.members = partsOf(l.members, 0)
		}
		switch size := sizeOf(element); {
		case length != 0 && isRecord(p, element):
			l = t.record(l, element, i, length)
		case size%8 == 0:
			l.word = t.plus(l.word, t.times(i, size/8))
		default:
			l.bytes = t.plus(l.bytes, t.times(i, size))
		}
		return l
	})
}

// isRecord reports whether a value at a place is made of whole words, in one area.
func isRecord(p place, typ types.Type) bool {
	return len(p.locations) == 1 && wordAligned(typ) && sizeOf(typ) > 0
}

// record returns the location of element i from l on, and tells the optimizer that it exists.
// The index and the length are absent for l itself.
func (t *translator) record(l location, element types.Type, i, length tree.Var) location {
	l.word = t.compute(tree.Int, tree.Stmt{Op: tree.OpRecord, A: t.wordOf(l), B: i, C: length, Imm: sizeOf(element) / 8})
	l.bytes, l.within = t.f.Int(0), false
	return l
}

// follow returns the place that a pointer or a slice starts at, unless it is nil.
func (t *translator) follow(at ast.Node, p *pointer, typ types.Type) place {
	t.addType(at, typ)
	targets := slices.DeleteFunc(slices.Clone(p.targets), func(o *object) bool { return o == t.null })
	found := place{typ: typ}
	for _, target := range targets {
		l := location{object: target, word: p.word, bytes: p.bytes}
		for _, m := range p.members {
			if t.holds(target, m) {
				l.members = append(l.members, m)
			}
		}
		if wordAligned(typ) {
			l.bytes = t.f.Int(0)
		}
		if len(targets) > 1 {
			l.when = t.compare(tree.OpEqual, p.which, t.f.Int(target.id))
		}
		found.locations = append(found.locations, l.settled())
	}
	return found
}

// holds reports whether a member can lie in an object.
func (t *translator) holds(o *object, m *member) bool {
	if m.parent == nil {
		return o == t.self
	}
	return o == t.owned || o.region != nil && o.region.Sized
}

// dereference is follow for a pointer that may be nil.
func (t *translator) dereference(at ast.Node, v value) place {
	if slices.Contains(v.pointer.targets, t.null) {
		t.failIf(t.compare(tree.OpEqual, v.pointer.which, t.f.Int(t.null.id)), Fault{Format: "invalid memory address or nil pointer dereference"})
	}
	p := t.follow(at, v.pointer, elementOf(v.typ))
	if isRecord(p, p.typ) && p.locations[0].inMemory() {
		p.locations[0] = t.record(p.locations[0], p.typ, 0, 0)
	}
	return p
}

// addressOf returns a pointer to a place.
func (t *translator) addressOf(p place) *pointer {
	if t.own(p); p.borrower != nil {
		// The next run has a copy to point to. A pointer never forgets a target.
		p.locations = nil
	}
	address, targets, members := t.nilPointer(), []*object(nil), []*member(nil)
	for i, l := range p.locations {
		here := t.nilPointer()
		here.which = t.f.Int(l.id)
		if l.inMemory() {
			here.word, here.bytes = l.word, l.bytes
			if wordAligned(p.typ) {
				here.word, here.bytes = t.wordOf(l), t.f.Int(0)
			}
		}
		if i == 0 {
			address = here
		} else {
			t.blend(address, l.when, here)
		}
		targets, members = union(targets, []*object{l.object}), union(members, l.members)
	}
	address.targets, address.members = targets, members
	return address
}

// blend gives p the run-time value of q where a condition holds.
func (t *translator) blend(p *pointer, condition tree.Var, q *pointer) {
	for i, v := range p.vars() {
		*v = t.choose(condition, *q.vars()[i], *v)
	}
}

// own ends the hope that a variable need not be copied from its table.
func (t *translator) own(p place) {
	if p.borrower != nil {
		p.borrower.modified, t.again = true, true
	}
}

// unchanging reports whether a place is in a table that keeps its value.
func (t *translator) unchanging(p place) bool {
	return len(p.locations) == 1 && p.locations[0].object == t.tables && t.tables.region.ReadOnly
}

// inEach runs body on the location that a place has at run time.
func (t *translator) inEach(p place, body func(location)) {
	for _, l := range p.locations {
		if l.when == 0 {
			body(l)
		} else {
			t.when(l.when, func() { body(l) })
		}
	}
}
