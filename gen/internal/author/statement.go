package author

import (
	"fmt"
	"slices"
)

func (a *author) statement() string {
	a.budget--
	a.statements++
	nest := a.nesting
	if a.budget <= 0 || a.depth >= deepest {
		nest = 0
	}
	switch {
	case a.model != nil && !a.pure && a.chance(a.modelStatements):
		return a.modelStatement()
	case a.hasRecords():
		return a.recordStatement(nest)
	}
	return a.choose(
		option{5, a.declaration},
		option{10, a.assignment},
		option{2, a.parallelAssignment},
		option{2, a.copyAggregate},
		option{3, a.declareReference},
		option{4, a.repoint},
		option{1, a.maybeNil},
		option{1, a.libraryPair},
		option{5, a.draw},
		option{3, a.anyCall},
		option{3, a.risk},
		option{3 * nest, a.ifStatement},
		option{nest, a.switchStatement},
		option{2 * nest, a.loop},
		option{2 * min(a.depth, 2), a.guardedJump},
	)
}

// local returns a name that is new to the function.
func (a *author) local(stem string) string {
	a.names++
	return fmt.Sprint(stem, a.names)
}

// bind brings a new variable into scope. The end of its block will use it.
func (a *author) bind(stem string, t *typ) *variable {
	v := &variable{name: a.local(stem), typ: t, uniform: a.uniform, dirty: true}
	a.scope = append(a.scope, v)
	return v
}

// define declares a variable for each of the values.
func (a *author) define(values string, types ...*typ) string {
	names := make([]string, len(types))
	for i, t := range types {
		names[i] = a.bind("v", t).name
	}
	return list(names) + " := " + bare(values)
}

func (a *author) declaration() string {
	t := a.plainType()
	switch a.IntN(8) {
	case 0:
		return a.uniformly(true, func() string { return "var " + a.bind("v", t).name + " " + t.name })
	case 1, 2:
		t = a.scalarType()
		return a.uniformly(true, func() string { return a.define(a.literal(t), t) })
	default:
		return a.uniformly(a.chance(15), func() string { return a.define(a.value(t, 2), t) })
	}
}

// crowd declares so many values that they cannot all stay in registers.
func (a *author) crowd() string {
	var statements []string
	for range a.between(8, 10) {
		types, values := make([]*typ, 5), make([]string, 5)
		for i := range types {
			types[i] = a.scalarType()
			values[i] = bare(a.expr(types[i], 1))
		}
		statements = append(statements, a.define(list(values), types...))
	}
	return lines(statements...)
}

// assignment favours the forms that keep the old value alive.
func (a *author) assignment() string {
	p, _ := a.find(writing, (*typ).isScalar)
	return a.uniformly(p.root.uniform && a.chance(80), func() string {
		switch {
		case p.typ.kind == boolean || a.chance(25):
			return bare(p.text) + " = " + bare(a.expr(p.typ, 2))
		case a.chance(15):
			return p.text + pick(a, "++", "--")
		default:
			op, operand := a.operation(p.typ, a.between(1, 2))
			return bare(p.text) + " " + op + "= " + bare(operand)
		}
	})
}

func (a *author) parallelAssignment() string {
	first, _ := a.find(writing, (*typ).isPlain)
	second, _ := a.find(writing, first.typ.is)
	targets, values := []string{first.text, second.text}, []string{second.text, first.text}
	if a.chance(50) {
		third, _ := a.find(writing, (*typ).isScalar)
		at := a.IntN(3)
		targets, values = slices.Insert(targets, at, third.text), slices.Insert(values, at, a.expr(third.typ, 1))
	}
	return list(targets) + " = " + list(values)
}

func (a *author) copyAggregate() string {
	p, ok := a.find(writing, (*typ).isAggregate)
	if !ok {
		return ""
	}
	return bare(p.text) + " = " + bare(a.value(p.typ, 1))
}

func (a *author) declareReference() string {
	view := a.chance(25)
	p, _ := a.find(access(!view), (*typ).isPlain)
	t := pointerTo(p.typ, view)
	if s, ok := a.find(reading, func(t *typ) bool { return t.isSequence() && t.elem.isPlain() }); ok && a.chance(50) {
		t = sliceOf(s.typ.elem, view)
	}
	target := a.reference(t)
	if target == "" {
		return ""
	}
	return a.define(target, t)
}

// repoint aims a pointer or a slice elsewhere in some lanes. The new target is
// older than the variable, so it lives at least as long.
func (a *author) repoint() string {
	references := filter(a.scope, func(v *variable) bool { return v.typ.isReference() && !v.fixed })
	if len(references) == 0 {
		return ""
	}
	v, whole := pick(a, references...), a.scope
	a.scope = whole[:slices.Index(whole, v)+1]
	target := a.reference(v.typ)
	a.scope = whole
	if target == "" || target == v.name {
		return ""
	}
	if a.depth > 0 && a.chance(50) {
		return v.name + " = " + bare(target)
	}
	return fmt.Sprintf("if %s {\n%s = %s\n}", a.condition(1), v.name, bare(target))
}

// maybeNil writes through a pointer that is nil in the lanes that skip the write.
func (a *author) maybeNil() string {
	p, ok := a.find(writing, (*typ).isInteger)
	if !ok || a.chance(50) {
		return ""
	}
	return fmt.Sprintf("var %[1]s *%[2]s\nif %[3]s {\n%[1]s = &%[4]s\n}\nif %[1]s != nil {\n*%[1]s += %[5]s\n}",
		a.local("p"), p.typ.name, a.condition(1), p.text, bare(a.expr(p.typ, 1)))
}

// rarelyZero returns a small number that is not negative.
func (a *author) rarelyZero(t *typ) string {
	var x string
	if a.inLoop() && a.chance(70) {
		x = a.invariantly(func() string { return a.leaf(t) })
	} else {
		// The checksum is in it because many other values are the same in most lanes.
		x = binary(a.expr(t, 1), "+", call(t.name, "sum>>3"))
	}
	mask := "15"
	if a.model != nil {
		mask = "r.riskMask"
	}
	return binary(binary(x, "&", mask), "^", "5")
}

// risk returns a statement that panics in a few lanes.
func (a *author) risk() string {
	if a.risks == 0 || a.pure {
		return ""
	}
	a.risks--
	t := a.integerType()
	if a.model != nil {
		t = intType
	}
	rarelyZero := a.rarelyZero(t)
	return a.choose(
		option{1, func() string { return a.define(binary(a.leaf(t), pick(a, "/", "%"), rarelyZero), t) }},
		option{1, func() string { return a.define(binary(a.leaf(t), pick(a, "<<", ">>"), "(int"+rarelyZero+"-1)"), t) }},
		option{1, func() string {
			return fmt.Sprintf("if %s == 0 {\npanic(%s)\n}", rarelyZero, pick(a, `"unlucky"`, a.leaf(t)))
		}},
		option{1, func() string {
			return fmt.Sprintf("%[1]s := &sum\nif %[2]s == 0 {\n%[1]s = nil\n}\n*%[1]s += 3", a.local("p"), rarelyZero)
		}},
		option{4, func() string {
			p, ok := a.find(reading, func(t *typ) bool { return t.isSequence() && t.elem.isPlain() })
			if !ok {
				return ""
			}
			index := pick(a, "min(int%[1]s, len(%[2]s))-1", "max(len(%[2]s)-int%[1]s, 0)")
			return a.define(p.text+"["+fmt.Sprintf(index, rarelyZero, p.text)+"]", p.typ.elem)
		}},
	)
}
