package randprog

import (
	"fmt"
	"slices"
	"strings"
)

// A variable is a variable or a parameter of the generated source.
type variable struct {
	name      string
	typ       *typ
	immutable bool // findPlace never offers it for writing, only what it points to; reassignIndex may still assign to it
	uniform   bool // it started the same in all lanes, and is mostly assigned such values
	dirty     bool // it may hold a value that is not in the checksum yet
	isDelay   bool // it is finite and not negative, and so can be an event's delay
	inModel   bool // it is a pointer or a slice into the model, and so can be passed to a process

	limit limit // if not zero, the variable is always below this, and so is safe as an index
}

// A place is an addressable expression: a variable, or a field, element or pointer target reached
// from one.
type place struct {
	text     string
	typ      *typ
	writable bool
	root     *variable // the variable that it starts from

	parent *place // the innermost struct that contains it, with only text and typ set; nil if there is none
	index  string // the last index expression in text, or ""
}

// An access says what the generated code will do with a place.
type access bool

const (
	reading access = false
	writing access = true
)

// A placeQuery describes the places that a caller of findPlace accepts.
type placeQuery struct {
	access          access
	fits            func(*typ) bool
	inStartOrFinish bool // the fields that a model's Handle treats as constant may be written
}

func (want placeQuery) mayWrite(field *typ) bool { return want.inStartOrFinish || !field.constant }

// matches reports whether a place of type t is acceptable.
func (want placeQuery) matches(t *typ, writable bool) bool {
	return want.fits(t) && (writable || want.access == reading)
}

func (want placeQuery) matchesAtOrBelow(t *typ, writable bool) bool {
	return want.matches(t, writable) || want.matchesBelow(t, writable)
}

// matchesBelow reports whether an acceptable place can be reached from one of type t.
func (want placeQuery) matchesBelow(t *typ, writable bool) bool {
	if t.isReference() {
		writable = !t.readOnly
	}
	return t.elem != nil && want.matchesAtOrBelow(t.elem, writable) ||
		slices.ContainsFunc(t.fields, func(f *typ) bool { return want.matchesAtOrBelow(f, writable && want.mayWrite(f)) })
}

// findPlace returns a random place in scope whose type satisfies fits, and false if there is none.
// If that is the place that it returned last, it draws once more. For writing, it marks the place's variable
// as dirty unless it is immutable, so that the checksum will cover it.
func (g *generator) findPlace(how access, fits func(*typ) bool) (place, bool) {
	want := placeQuery{how, fits, g.inStartOrFinish}
	p, ok := g.randomPlace(want)
	if ok && p.text == g.lastPlace { // x = x tests little
		p, _ = g.randomPlace(want)
	}
	g.lastPlace = p.text
	return p, ok
}

func (g *generator) randomPlace(want placeQuery) (place, bool) {
	roots := filter(g.scope, func(v *variable) bool { return want.matchesAtOrBelow(v.typ, !v.immutable) })
	if len(roots) == 0 {
		return place{}, false
	}
	root := g.chooseRoot(roots)
	root.dirty = root.dirty || want.access == writing && !root.immutable
	p := place{text: root.name, typ: root.typ, writable: !root.immutable, root: root}
	for !want.matches(p.typ, p.writable) || want.matchesBelow(p.typ, p.writable) && g.chance(50) {
		p = g.descend(p, want)
	}
	return p, true
}

// chooseRoot picks one of roots. It avoids the variable that it picked last, since x-x and x < x
// test little.
func (g *generator) chooseRoot(roots []*variable) *variable {
	prefer := func(good func(*variable) bool) {
		if some := filter(roots, good); len(some) > 0 {
			roots = some
		}
	}
	if g.hasRecords() && !g.wantUniform && g.indexDepth == 0 && g.chance(65) {
		prefer(func(v *variable) bool { return v.typ.isReference() && !v.uniform })
	}
	if g.wantUniform || g.chance(40) {
		prefer(func(v *variable) bool { return v.uniform == g.wantUniform })
	}
	if g.chance(90) {
		prefer(func(v *variable) bool { return v != g.lastVariable })
	}
	// Take the later of two random picks, since recent variables make longer dependency chains.
	g.lastVariable = roots[max(g.IntN(len(roots)), g.IntN(len(roots)))]
	return g.lastVariable
}

// descend returns a field, an element or the pointer target of p, from which a match for want can
// be reached.
func (g *generator) descend(p place, want placeQuery) place {
	t := p.typ
	if t.isReference() {
		p.writable = !t.readOnly
	}
	switch t.kind {
	case pointer:
		p.text, p.typ = "(*"+p.text+")", t.elem
	case structure:
		i := g.IntN(len(t.fields))
		for !want.matchesAtOrBelow(t.fields[i], p.writable && want.mayWrite(t.fields[i])) {
			i = g.IntN(len(t.fields))
		}
		p.parent = &place{text: withoutDeref(p.text), typ: t}
		p.text, p.typ, p.writable = p.parent.text+"."+fieldName(i), t.fields[i], p.writable && want.mayWrite(t.fields[i])
	default:
		p.index = unparen(g.index(p))
		p.text, p.typ = withoutDeref(p.text)+"["+p.index+"]", t.elem
	}
	return p
}

// withoutDeref removes a leading *, which Go supplies implicitly before a selector or an index.
func withoutDeref(text string) string { return strings.TrimPrefix(unparen(text), "*") }

// reference returns a pointer or a slice of the type t, or "" if nothing in
// scope can be its target.
func (g *generator) reference(t *typ) string {
	how := access(!t.readOnly)
	if t.kind == pointer {
		p, ok := g.findPlace(how, t.elem.is)
		if !ok {
			return ""
		}
		if target := withoutDeref(p.text); target != p.text {
			return target
		}
		return "(&" + p.text + ")"
	}
	p, ok := g.findPlace(how, func(u *typ) bool { return u.isSequence() && u.elem.is(t.elem) && (t.readOnly || !u.readOnly) })
	if !ok {
		return ""
	}
	return withoutDeref(p.text) + "[" + g.sliceBounds(p) + "]"
}

// sliceBounds returns the text between the brackets of a slice expression on p, whose result is
// never empty.
func (g *generator) sliceBounds(p place) string {
	switch n := p.typ.length; {
	case g.chance(25):
		return ":"
	case n > 1 && g.chance(60):
		middle := g.between(1, n-1)
		lo := pick(g, fmt.Sprint(g.IntN(middle)), fmt.Sprint(g.expr(uintType, 0), "%", middle))
		hi := pick(g, fmt.Sprint(g.between(middle, n)), fmt.Sprint(middle, "+", g.expr(uint8Type, 0), "%", n-middle+1))
		return lo + ":" + hi
	case g.chance(50):
		return unparen(g.moduloLength(p)) + ":"
	default:
		return ":1+" + unparen(g.moduloLength(p))
	}
}
