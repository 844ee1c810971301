package author

import (
	"fmt"
	"strings"
)

// fold returns statements that put the dirty variables into the checksum.
func (a *author) fold(variables []*variable) string {
	var c checksum
	for _, v := range variables {
		switch {
		case !v.dirty:
		case a.hasRecords():
			a.sample(&c, v.name, v.typ)
		default:
			a.gather(&c, v.name, v.typ)
		}
	}
	return c.String()
}

// foldSome is for a jump, where folding the whole scope would swamp the program.
func (a *author) foldSome() string {
	scalars := filter(a.scope, func(v *variable) bool { return v.dirty && v.typ.isScalar() })
	return a.fold(scalars[max(0, len(scalars)-2):])
}

// A checksum collects uint64 terms, and loops over what is too long to spell out.
type checksum struct{ terms, loops []string }

func (c checksum) String() string {
	if len(c.terms) == 0 {
		return lines(c.loops...)
	}
	var text strings.Builder
	text.WriteString("sum = sum*33")
	for i, term := range c.terms {
		// Mixed operators, so that two values in each other's place show.
		fmt.Fprintf(&text, " %c %s", "+^-^"[i%4], term)
	}
	return lines(text.String(), lines(c.loops...))
}

func (a *author) gather(c *checksum, x string, t *typ) {
	const longest = 4
	switch {
	case t.isScalar():
		c.terms = append(c.terms, a.word(x, t))
	case t.kind == pointer:
		a.gather(c, "(*"+x+")", t.elem)
	case t.kind == structure:
		for i, f := range t.fields {
			if f.isPlain() || a.model != nil { // a program's caller sees what becomes of the rest
				a.gather(c, implicit(x)+"."+fieldName(i), f)
			}
		}
	case t.kind == opaque:
		if a.chance(35) {
			c.terms = append(c.terms, a.inspect(x, t))
		}
	case t.kind == array && t.isPlain() && t.words() <= longest:
		for i := range t.length {
			a.gather(c, fmt.Sprintf("%s[%d]", implicit(x), i), t.elem)
		}
	case t.isSequence() && !t.elem.isPlain() && a.model != nil:
		var inner checksum
		i := a.local("i")
		if a.gather(&inner, x+"["+i+"]", t.elem); inner.String() != "" {
			c.loops = append(c.loops, fmt.Sprintf("for %s := range %s {\n%s\n}", i, x, inner))
		}
	case t.isSequence():
		var inner checksum
		element := a.local("e")
		a.gather(&inner, element, t.elem)
		c.loops = append(c.loops, fmt.Sprintf("for _, %s := range %s {\n%s\n}", element, x, inner))
	}
}

// sample is like gather, but takes only some parts, so that the loads of the others are dead.
func (a *author) sample(c *checksum, x string, t *typ) {
	switch t.kind {
	case pointer:
		a.sample(c, "(*"+x+")", t.elem)
	case structure:
		before := len(c.terms)
		for _, i := range a.Perm(len(t.fields)) {
			if len(c.terms) == before || a.chance(15) {
				a.sample(c, implicit(x)+"."+fieldName(i), t.fields[i])
			}
		}
	case array, slice:
		a.sample(c, fmt.Sprintf("%s[%d]", implicit(x), a.IntN(max(t.length, 1))), t.elem)
	case opaque:
	default:
		c.terms = append(c.terms, a.word(x, t))
	}
}

// word returns a uint64 that tells the values of a scalar apart.
func (a *author) word(x string, t *typ) string {
	if t.kind == float {
		return call("math.Float64bits", a.number(a.convert(x, t, float64Type)))
	}
	return a.convert(x, t, uint64Type)
}

// number hides the sign and payload of a NaN, which are not promised.
func (a *author) number(x string) string {
	a.declare("func %s(x float64) float64 {\nif x != x {\nreturn 7.25\n}\nreturn x\n}", a.global("number"))
	return call(a.global("number"), x)
}

func (a *author) bit(x string) string { return call(a.bitFunction(), x) }

func (a *author) bitFunction() string {
	a.declare("func %s(b bool) uint64 {\nif b {\nreturn 1\n}\nreturn 0\n}", a.global("bit"))
	return a.global("bit")
}

// tick returns a condition that leaves a trace of when it was evaluated. Only a
// statement of its own reads the trace.
func (a *author) tick(depth int) string {
	if !a.ticking {
		return ""
	}
	a.declare("func %s(trace *uint64, x uint64) bool {\n*trace += *trace<<2 + x + 1\nreturn x&2 == 0\n}", a.global("tick"))
	return call(a.global("tick"), "&trace", a.expr(uint64Type, depth))
}
