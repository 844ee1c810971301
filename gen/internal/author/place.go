package author

import (
	"fmt"
	"slices"
	"strings"
)

type variable struct {
	name    string
	typ     *typ
	fixed   bool // never assigned, though what it points to may be
	uniform bool // began the same in all lanes, and mostly gets such values
	dirty   bool // may hold something that the checksum has not seen
	delay   bool // is finite and not negative

	limit limit // if not zero, it makes the variable safe as an index
}

// A place is a variable, or a field, element or target reached from one.
type place struct {
	text     string
	typ      *typ
	writable bool
	root     *variable

	owner *place // the innermost struct on the way to it
	index string // the last on that way
}

type access bool

const (
	reading access = false
	writing access = true
)

// A goal says what sort of place is wanted.
type goal struct {
	access access
	fits   func(*typ) bool
	setup  bool // constant fields may be written
}

func (g goal) mayWrite(field *typ) bool { return g.setup || !field.constant }

func (g goal) metBy(t *typ, writable bool) bool {
	return g.fits(t) && (writable || g.access == reading)
}

func (g goal) within(t *typ, writable bool) bool { return g.metBy(t, writable) || g.below(t, writable) }

func (g goal) below(t *typ, writable bool) bool {
	if t.isReference() {
		writable = !t.view
	}
	return t.elem != nil && g.within(t.elem, writable) ||
		slices.ContainsFunc(t.fields, func(f *typ) bool { return g.within(f, writable && g.mayWrite(f)) })
}

// find returns a random place in scope whose type fits.
func (a *author) find(how access, fits func(*typ) bool) (place, bool) {
	g := goal{how, fits, a.setup}
	p, ok := a.findAny(g)
	if ok && p.text == a.lastPlace { // x = x tests little
		p, _ = a.findAny(g)
	}
	a.lastPlace = p.text
	return p, ok
}

func (a *author) findAny(g goal) (place, bool) {
	roots := filter(a.scope, func(v *variable) bool { return g.within(v.typ, !v.fixed) })
	if len(roots) == 0 {
		return place{}, false
	}
	root := a.chooseRoot(roots)
	root.dirty = root.dirty || g.access == writing && !root.fixed
	p := place{text: root.name, typ: root.typ, writable: !root.fixed, root: root}
	for !g.metBy(p.typ, p.writable) || g.below(p.typ, p.writable) && a.chance(50) {
		p = a.step(p, g)
	}
	return p, true
}

// chooseRoot shuns the variable that it chose last, since x-x and x < x test little.
func (a *author) chooseRoot(roots []*variable) *variable {
	prefer := func(good func(*variable) bool) {
		if some := filter(roots, good); len(some) > 0 {
			roots = some
		}
	}
	if a.hasRecords() && !a.uniform && a.indexes == 0 && a.chance(65) {
		prefer(func(v *variable) bool { return v.typ.isReference() && !v.uniform })
	}
	if a.uniform || a.chance(40) {
		prefer(func(v *variable) bool { return v.uniform == a.uniform })
	}
	if a.chance(90) {
		prefer(func(v *variable) bool { return v != a.last })
	}
	// The later of two, since new variables make longer chains of dependence.
	a.last = roots[max(a.IntN(len(roots)), a.IntN(len(roots)))]
	return a.last
}

// step goes one level down, towards the goal.
func (a *author) step(p place, g goal) place {
	t := p.typ
	if t.isReference() {
		p.writable = !t.view
	}
	switch t.kind {
	case pointer:
		p.text, p.typ = "(*"+p.text+")", t.elem
	case structure:
		i := a.IntN(len(t.fields))
		for !g.within(t.fields[i], p.writable && g.mayWrite(t.fields[i])) {
			i = a.IntN(len(t.fields))
		}
		p.owner = &place{text: implicit(p.text), typ: t}
		p.text, p.typ, p.writable = p.owner.text+"."+fieldName(i), t.fields[i], p.writable && g.mayWrite(t.fields[i])
	default:
		p.index = bare(a.index(p))
		p.text, p.typ = implicit(p.text)+"["+p.index+"]", t.elem
	}
	return p
}

// implicit leaves out the indirection that a selector or an index implies.
func implicit(text string) string { return strings.TrimPrefix(bare(text), "*") }

// reference returns a pointer or a slice of the type t, or "" if nothing in
// scope can be its target.
func (a *author) reference(t *typ) string {
	how := access(!t.view)
	if t.kind == pointer {
		p, ok := a.find(how, t.elem.is)
		if !ok {
			return ""
		}
		if target := implicit(p.text); target != p.text {
			return target
		}
		return "(&" + p.text + ")"
	}
	p, ok := a.find(how, func(u *typ) bool { return u.isSequence() && u.elem.is(t.elem) && (t.view || !u.view) })
	if !ok {
		return ""
	}
	return implicit(p.text) + "[" + a.bounds(p) + "]"
}

// bounds returns the bounds of a slice that is not empty.
func (a *author) bounds(p place) string {
	switch n := p.typ.length; {
	case a.chance(25):
		return ":"
	case n > 1 && a.chance(60):
		middle := a.between(1, n-1)
		lo := pick(a, fmt.Sprint(a.IntN(middle)), fmt.Sprint(a.expr(uintType, 0), "%", middle))
		hi := pick(a, fmt.Sprint(a.between(middle, n)), fmt.Sprint(middle, "+", a.expr(uint8Type, 0), "%", n-middle+1))
		return lo + ":" + hi
	case a.chance(50):
		return bare(a.offset(p)) + ":"
	default:
		return ":1+" + bare(a.offset(p))
	}
}
