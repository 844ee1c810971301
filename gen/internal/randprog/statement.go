package randprog

import (
	"fmt"
	"slices"
)

// statement returns a random statement, and counts it against the current function's budget.
func (g *generator) statement() string {
	g.budget--
	g.inlinedStatements++
	nestingWeight := g.nestingWeight
	if g.budget <= 0 || g.depth >= maxDepth {
		nestingWeight = 0
	}
	switch {
	case g.model != nil && !g.pure && g.chance(g.modelPercent):
		if g.processes != nil {
			return g.processStatement()
		}
		return g.modelStatement()
	case g.hasRecords():
		return g.recordStatement(nestingWeight)
	}
	return g.choose(
		option{5, g.declaration},
		option{10, g.assignment},
		option{2, g.parallelAssignment},
		option{2, g.copyAggregate},
		option{3, g.referenceDeclaration},
		option{4, g.reassignReference},
		option{1, g.maybeNil},
		option{1, g.libraryPair},
		option{5, g.draw},
		option{3, g.anyCall},
		option{3, g.panickingStatement},
		option{3 * nestingWeight, g.ifStatement},
		option{nestingWeight, g.switchStatement},
		option{2 * nestingWeight, g.loop},
		option{2 * min(g.depth, 2), g.guardedJump},
	)
}

// localName returns a name that is new to the function.
func (g *generator) localName(stem string) string {
	g.nameCount++
	return fmt.Sprint(stem, g.nameCount)
}

// bind brings a new variable into scope, and leaves its declaration to the caller. The checksum at the
// end of its block will read it, since Go rejects an unused variable.
func (g *generator) bind(stem string, t *typ) *variable {
	v := &variable{name: g.localName(stem), typ: t, uniform: g.wantUniform, dirty: true}
	g.scope = append(g.scope, v)
	return v
}

// define brings one new variable of each type into scope, and returns the short variable declaration
// that assigns values, a list of expressions or a call, to them.
func (g *generator) define(values string, types ...*typ) string {
	names := make([]string, len(types))
	for i, t := range types {
		names[i] = g.bind("v", t).name
	}
	return list(names) + " := " + unparen(values)
}

func (g *generator) declaration() string {
	t := g.plainType()
	switch g.IntN(8) {
	case 0:
		return g.preferUniform(true, func() string { return "var " + g.bind("v", t).name + " " + t.name })
	case 1, 2:
		t = g.scalarType()
		return g.preferUniform(true, func() string { return g.define(g.literal(t), t) })
	default:
		return g.preferUniform(g.chance(15), func() string { return g.define(g.value(t, 2), t) })
	}
}

// manyLiveValues declares more variables than can stay in registers.
func (g *generator) manyLiveValues() string {
	var statements []string
	for range g.between(8, 10) {
		types, values := make([]*typ, 5), make([]string, 5)
		for i := range types {
			types[i] = g.scalarType()
			values[i] = unparen(g.expr(types[i], 1))
		}
		statements = append(statements, g.define(list(values), types...))
	}
	return lines(statements...)
}

// assignment returns an assignment to a scalar. It favours forms such as +=, which keep the old
// value live.
func (g *generator) assignment() string {
	p, _ := g.findPlace(writing, (*typ).isScalar)
	return g.preferUniform(p.root.uniform && g.chance(80), func() string {
		switch {
		case p.typ.kind == boolean || g.chance(25):
			return unparen(p.text) + " = " + unparen(g.expr(p.typ, 2))
		case g.chance(15):
			return p.text + pick(g, "++", "--")
		default:
			op, operand := g.operation(p.typ, g.between(1, 2))
			return unparen(p.text) + " " + op + "= " + unparen(operand)
		}
	})
}

func (g *generator) parallelAssignment() string {
	first, _ := g.findPlace(writing, (*typ).isPlain)
	second, _ := g.findPlace(writing, first.typ.is)
	targets, values := []string{first.text, second.text}, []string{second.text, first.text}
	if g.chance(50) {
		third, _ := g.findPlace(writing, (*typ).isScalar)
		at := g.IntN(3)
		targets, values = slices.Insert(targets, at, third.text), slices.Insert(values, at, g.expr(third.typ, 1))
	}
	return list(targets) + " = " + list(values)
}

func (g *generator) copyAggregate() string {
	p, ok := g.findPlace(writing, (*typ).isAggregate)
	if !ok {
		return ""
	}
	return unparen(p.text) + " = " + unparen(g.value(p.typ, 1))
}

// referenceDeclaration returns the declaration of a pointer or a slice that refers to something in scope. It
// looks for places only to find a type that has a target.
func (g *generator) referenceDeclaration() string {
	readOnly := g.chance(25)
	p, _ := g.findPlace(access(!readOnly), (*typ).isPlain)
	t := pointerTo(p.typ, readOnly)
	if s, ok := g.findPlace(reading, func(t *typ) bool { return t.isSequence() && t.elem.isPlain() }); ok && g.chance(50) {
		t = sliceOf(s.typ.elem, readOnly)
	}
	target := g.reference(t)
	if target == "" {
		return ""
	}
	return g.define(target, t)
}

// reassignReference assigns a new target to a pointer or a slice, in some lanes. The target was
// declared before the variable, so it lives at least as long.
func (g *generator) reassignReference() string {
	references := filter(g.scope, func(v *variable) bool { return v.typ.isReference() && !v.immutable })
	if len(references) == 0 {
		return ""
	}
	v, whole := pick(g, references...), g.scope
	g.scope = whole[:slices.Index(whole, v)+1]
	target := g.reference(v.typ)
	g.scope = whole
	if target == "" || target == v.name {
		return ""
	}
	if g.depth > 0 && g.chance(50) {
		return v.name + " = " + unparen(target)
	}
	return fmt.Sprintf("if %s {\n%s = %s\n}", g.condition(1), v.name, unparen(target))
}

// maybeNil writes through a pointer that is nil in the lanes that skip the write.
func (g *generator) maybeNil() string {
	p, ok := g.findPlace(writing, (*typ).isInteger)
	if !ok || g.chance(50) {
		return ""
	}
	return fmt.Sprintf("var %[1]s *%[2]s\nif %[3]s {\n%[1]s = &%[4]s\n}\nif %[1]s != nil {\n*%[1]s += %[5]s\n}",
		g.localName("p"), p.typ.name, g.condition(1), p.text, unparen(g.expr(p.typ, 1)))
}

// rarelyZero returns a small non-negative expression that is zero in a few lanes. In a model, it is never
// zero if riskMask is 0.
func (g *generator) rarelyZero(t *typ) string {
	var x string
	if g.inLoop() && g.chance(70) {
		x = g.withOuterScope(func() string { return g.leaf(t) })
	} else {
		// Add the checksum, because many other values are the same in most lanes.
		x = binary(g.expr(t, 1), "+", call(t.name, "sum>>3"))
	}
	mask := "15"
	if g.model != nil {
		mask = "r.riskMask"
	}
	return binary(binary(x, "&", mask), "^", "5")
}

// panickingStatement returns a statement that panics where [generator.rarelyZero] is zero, and uses up one
// of g.panicsLeft. It returns "" if none is left or the function is pure.
func (g *generator) panickingStatement() string {
	if g.panicsLeft == 0 || g.pure {
		return ""
	}
	g.panicsLeft--
	t := g.integerType()
	if g.model != nil {
		t = intType
	}
	rarelyZero := g.rarelyZero(t)
	return g.choose(
		option{1, func() string { return g.define(binary(g.leaf(t), pick(g, "/", "%"), rarelyZero), t) }},
		option{1, func() string { return g.define(binary(g.leaf(t), pick(g, "<<", ">>"), "(int"+rarelyZero+"-1)"), t) }},
		option{1, func() string {
			return fmt.Sprintf("if %s == 0 {\npanic(%s)\n}", rarelyZero, pick(g, `"unlucky"`, g.leaf(t)))
		}},
		option{1, func() string {
			return fmt.Sprintf("%[1]s := &sum\nif %[2]s == 0 {\n%[1]s = nil\n}\n*%[1]s += 3", g.localName("p"), rarelyZero)
		}},
		option{4, func() string {
			p, ok := g.findPlace(reading, func(t *typ) bool { return t.isSequence() && t.elem.isPlain() })
			if !ok {
				return ""
			}
			index := pick(g, "min(int%[1]s, len(%[2]s))-1", "max(len(%[2]s)-int%[1]s, 0)")
			return g.define(p.text+"["+fmt.Sprintf(index, rarelyZero, p.text)+"]", p.typ.elem)
		}},
	)
}
