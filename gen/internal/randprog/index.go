package randprog

import (
	"fmt"
	"math/bits"
	"strings"
)

// A limit is an exclusive upper bound on an index: a constant, or the length of a slice. The zero limit
// means that no bound is known.
type limit struct {
	length int    // the constant, or 0
	slice  string // the slice's expression, or ""
}

// limitOf returns the limit of the indexes of the array or slice p. It returns the zero limit for a
// slice outside the receiver, since such a slice's length can change.
func limitOf(p place) limit {
	switch {
	case p.typ.kind == array:
		return limit{length: p.typ.length}
	case strings.HasPrefix(p.text, "r."):
		return limit{slice: p.text}
	default:
		return limit{}
	}
}

// within reports whether an index below l is certain to be below m.
func (l limit) within(m limit) bool {
	return l.slice != "" && l.slice == m.slice || 0 < l.length && l.length <= m.length
}

// last returns an expression for the greatest index.
func (l limit) last() string {
	if l.slice != "" {
		return call("len", l.slice) + "-1"
	}
	return fmt.Sprint(l.length - 1)
}

// indexVariables returns the variables in scope that are known to be below l.
func (g *generator) indexVariables(l limit) []*variable {
	return filter(g.scope, func(v *variable) bool { return v.limit.within(l) })
}

// maxIndexDepth bounds the nesting of indexes within indexes.
const maxIndexDepth = 2

// index returns an index that is in range for an array or a slice.
func (g *generator) index(p place) string {
	if g.hasRecords() {
		if l := limitOf(p); l != (limit{}) {
			return g.indexBelow(l)
		}
		return g.indexBelow(limit{slice: p.text})
	}
	g.indexDepth++
	defer func() { g.indexDepth-- }()

	n := p.typ.length
	counters := g.indexVariables(limitOf(p))
	switch {
	case g.indexDepth > maxIndexDepth || g.chance(25):
		return fmt.Sprint(g.IntN(max(n, 1)))
	case len(counters) > 0 && g.chance(50):
		return pick(g, counters...).name
	case p.typ.kind == slice && g.chance(20):
		return call("len", p.text) + "-1"
	case p.typ.kind == slice:
		return g.moduloLength(p)
	}
	depth := g.IntN(2)
	switch g.IntN(3) {
	case 0:
		return binary(g.expr(g.integerType(), depth), "&", fmt.Sprint(1<<(bits.Len(uint(n))-1)-1))
	case 1:
		return call("min", g.expr(pick(g, unsignedTypes...), depth), fmt.Sprint(n-1))
	default:
		return binary(g.expr(pick(g, unsignedTypes...), depth), "%", fmt.Sprint(n))
	}
}

// moduloLength returns a uint that is less than the length of an array or a slice.
func (g *generator) moduloLength(p place) string {
	return binary(g.expr(uintType, 0), "%", call("uint", call("len", p.text)))
}

// indexBelow returns an index below l for a record program. It mostly reuses a few variables, so
// that the same element is accessed repeatedly.
func (g *generator) indexBelow(l limit) string {
	known := g.indexVariables(l)
	uniform := g.indexDepth >= maxIndexDepth || g.chance(g.uniformIndexPercent)
	if uniform {
		known = filter(known, func(v *variable) bool { return v.uniform })
	}
	switch {
	case len(known) > 0 && g.chance(85):
		v := pick(g, known...)
		if v.limit.length < l.length && g.chance(30) {
			return v.name + "+1"
		}
		return v.name
	case uniform:
		return fmt.Sprint(g.IntN(max(pick(g, min(l.length, 2), l.length), 1)))
	default:
		return g.newIndex(l)
	}
}

// newIndex returns an int expression that is below l. It is often equal or next to an index in scope.
func (g *generator) newIndex(l limit) string {
	g.indexDepth++
	defer func() { g.indexDepth-- }()

	x := g.leaf(intType)
	if known := g.indexVariables(l); len(known) > 0 && g.chance(60) {
		v := pick(g, known...)
		i := g.convert(v.name, v.typ, intType)
		return pick(g, i, call("min", i+"+1", l.last()), call("max", i+"-1", "0"), call("min", i+"^"+x+"&1", l.last()))
	}
	switch n := uint(l.length); {
	case bits.OnesCount(n) == 1:
		return binary(x, "&", l.last())
	case g.chance(10):
		return fmt.Sprintf("int(uint(%s) %% uint(%s+1))", x, l.last())
	case n == 0:
		return call("min", x+"&7", l.last())
	default:
		return call("min", fmt.Sprint(x, "&", 1<<bits.Len(n)-1), l.last())
	}
}

// receiverLimit returns the limit of a random one of the receiver's arrays and slices of records. For an
// array it is sometimes one less than the length.
func (g *generator) receiverLimit() limit {
	var limits []limit
	for i, f := range g.receiver.fields {
		if f.isSequence() && f.elem.kind == structure {
			limits = append(limits, limitOf(place{text: "r." + fieldName(i), typ: f}))
		}
	}
	l := pick(g, limits...)
	if l.length > 2 && g.chance(30) {
		l.length-- // leaves room for i+1
	}
	return l
}

// indexDeclaration returns the declaration of a variable that is in range for one of the receiver's arrays or
// slices.
func (g *generator) indexDeclaration() string {
	if !g.seesReceiver() {
		return ""
	}
	l := g.receiverLimit()
	value := g.newIndex(l)
	v := g.bind("i", intType)
	v.immutable, v.limit = true, l
	return v.name + " := " + unparen(value)
}

// indexDeclarations returns the declarations of up to three index variables, for the start of a function.
func (g *generator) indexDeclarations() string {
	return lines(g.indexDeclaration(), g.sometimes(70, g.indexDeclaration), g.sometimes(20, g.indexDeclaration))
}

// reassignIndex assigns to an index variable, so that the same expression then names another
// element.
func (g *generator) reassignIndex() string {
	movable := filter(g.scope, func(v *variable) bool { return v.limit != limit{} && !v.uniform }) // not loop counters
	if len(movable) == 0 {
		return ""
	}
	v := pick(g, movable...)
	return v.name + " = " + unparen(g.newIndex(v.limit))
}
