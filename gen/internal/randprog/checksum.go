package randprog

import (
	"fmt"
	"strings"
)

// checksumVariables returns statements that mix the variables into the function's checksum, sum. It
// skips those that are not dirty. A record program or a model mixes in only a sample of an aggregate's parts.
func (g *generator) checksumVariables(variables []*variable) string {
	var c checksum
	for _, v := range variables {
		switch {
		case !v.dirty:
		case g.hasRecords():
			g.checksumSample(&c, v.name, v.typ)
		default:
			g.checksumAll(&c, v.name, v.typ)
		}
	}
	return c.String()
}

// checksumLastScalars mixes only the last two dirty scalars into the checksum. It is used before a
// jump, where covering the whole scope would swamp the program.
func (g *generator) checksumLastScalars() string {
	scalars := filter(g.scope, func(v *variable) bool { return v.dirty && v.typ.isScalar() })
	return g.checksumVariables(scalars[max(0, len(scalars)-2):])
}

// A checksum collects what is to be mixed into the variable sum: uint64 terms, and loops over the
// sequences that are too long to unroll.
type checksum struct{ terms, loops []string }

func (c checksum) String() string {
	if len(c.terms) == 0 {
		return lines(c.loops...)
	}
	var text strings.Builder
	text.WriteString("sum = sum*33")
	for i, term := range c.terms {
		// Vary the operators, so that swapping two values changes the checksum.
		fmt.Fprintf(&text, " %c %s", "+^-^"[i%4], term)
	}
	return lines(text.String(), lines(c.loops...))
}

// checksumAll adds the parts of the expression x, of type t, to c. In a program it leaves out the
// struct fields that are not plain, and in a model a random share of the values of library types.
func (g *generator) checksumAll(c *checksum, x string, t *typ) {
	const maxUnrolled = 4
	switch {
	case t.isScalar():
		c.terms = append(c.terms, g.toWord(x, t))
	case t.kind == pointer:
		g.checksumAll(c, "(*"+x+")", t.elem)
	case t.kind == structure:
		for i, f := range t.fields {
			if f.isPlain() || g.model != nil { // the test's driver checks the other fields of a program
				g.checksumAll(c, withoutDeref(x)+"."+fieldName(i), f)
			}
		}
	case t.kind == opaque:
		if g.chance(35) && !t.is(idType) {
			c.terms = append(c.terms, g.readOpaque(x, t))
		}
	case t.kind == array && t.isPlain() && t.words() <= maxUnrolled:
		for i := range t.length {
			g.checksumAll(c, fmt.Sprintf("%s[%d]", withoutDeref(x), i), t.elem)
		}
	case t.isSequence() && !t.elem.isPlain() && g.model != nil:
		var inner checksum
		i := g.localName("i")
		g.checksumAll(&inner, x+"["+i+"]", t.elem)
		if inner.String() != "" {
			c.loops = append(c.loops, fmt.Sprintf("for %s := range %s {\n%s\n}", i, x, inner))
		}
	case t.isSequence():
		var inner checksum
		element := g.localName("e")
		g.checksumAll(&inner, element, t.elem)
		c.loops = append(c.loops, fmt.Sprintf("for _, %s := range %s {\n%s\n}", element, x, inner))
	}
}

// checksumSample is like checksumAll, but adds only some parts of x, so that the other
// parts may be dead values, for the optimizer to remove.
func (g *generator) checksumSample(c *checksum, x string, t *typ) {
	switch t.kind {
	case pointer:
		g.checksumSample(c, "(*"+x+")", t.elem)
	case structure:
		before := len(c.terms)
		for _, i := range g.Perm(len(t.fields)) {
			if len(c.terms) == before || g.chance(15) {
				g.checksumSample(c, withoutDeref(x)+"."+fieldName(i), t.fields[i])
			}
		}
	case array, slice:
		g.checksumSample(c, fmt.Sprintf("%s[%d]", withoutDeref(x), g.IntN(max(t.length, 1))), t.elem)
	case opaque:
	default:
		c.terms = append(c.terms, g.toWord(x, t))
	}
}

// toWord converts the scalar x to a uint64 that keeps all its bits, unless x is a NaN.
func (g *generator) toWord(x string, t *typ) string {
	if t.kind == float {
		return call("math.Float64bits", g.canonicalNaN(g.convert(x, t, float64Type)))
	}
	return g.convert(x, t, uint64Type)
}

// canonicalNaN wraps x in a call that replaces a NaN with a number, since a NaN's sign and payload
// are unspecified.
func (g *generator) canonicalNaN(x string) string {
	g.declare("func %s(x float64) float64 {\nif x != x {\nreturn 7.25\n}\nreturn x\n}", g.globalName("number"))
	return call(g.globalName("number"), x)
}

// bit converts the bool x to a uint64.
func (g *generator) bit(x string) string { return call(g.bitFunction(), x) }

// bitFunction declares a function that converts a bool to 0 or 1, and returns its name.
func (g *generator) bitFunction() string {
	g.declare("func %s(b bool) uint64 {\nif b {\nreturn 1\n}\nreturn 0\n}", g.globalName("bit"))
	return g.globalName("bit")
}

// tracedCondition returns a condition with a side effect on the variable trace, which reveals the
// order of evaluation. Only a separate statement reads trace. It returns "" if the function has no
// trace.
func (g *generator) tracedCondition(depth int) string {
	if !g.traced {
		return ""
	}
	g.declare("func %s(trace *uint64, x uint64) bool {\n*trace += *trace<<2 + x + 1\nreturn x&2 == 0\n}", g.globalName("tick"))
	return call(g.globalName("tick"), "&trace", g.expr(uint64Type, depth))
}
