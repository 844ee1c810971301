package author

import (
	"fmt"
	"math"
)

// expr returns an expression of a scalar type. It is never a constant, so no
// operation on it can overflow at compile time.
func (a *author) expr(t *typ, depth int) string {
	switch {
	case depth <= 0:
		return a.leaf(t)
	case t.kind == boolean:
		return a.convert(a.condition(depth), boolType, t)
	}
	depth--
	if a.hasRecords() {
		return a.simpleExpr(t, a.IntN(depth+1))
	}
	options := []option{
		{3, func() string { return a.leaf(t) }},
		{8, func() string { return a.arithmetic(t, depth) }},
		{1, func() string { return "(-" + a.expr(t, depth) + ")" }},
		{1, func() string { return call(pick(a, "min", "max"), a.expr(t, depth), a.operand(t, depth)) }},
		{2, func() string { from := pick(a, a.scalarType(), a.integerType()); return a.converted(from, t, depth) }},
		{2, func() string { return a.pureCall(t, depth) }},
	}
	if t.kind == float {
		return a.choose(append(options, option{5, func() string { return a.convert(a.mathFloat(depth), float64Type, t) }})...)
	}
	return a.choose(append(options,
		option{1, func() string { return "(^" + a.expr(t, depth) + ")" }},
		option{2, func() string { return a.libraryInteger(t, depth) }},
	)...)
}

// costlyShare returns the percentage that is kept of the choices that give much code, such as division.
func (a *author) costlyShare() int {
	if a.hasRecords() {
		return 20
	}
	return 100
}

// simpleExpr leaves out the libraries, whose code would take most of the time to compile.
func (a *author) simpleExpr(t *typ, depth int) string {
	return a.choose(
		option{6, func() string { return a.leaf(t) }},
		option{8, func() string { return a.arithmetic(t, depth) }},
		option{1, func() string { return call(pick(a, "min", "max"), a.expr(t, depth), a.operand(t, depth)) }},
		option{2, func() string { return a.pureCall(t, depth) }},
	)
}

// operand may be an untyped constant, so something else must give it its type.
func (a *author) operand(t *typ, depth int) string {
	if a.chance(30) {
		return a.element(t)
	}
	return a.expr(t, depth)
}

func (a *author) leaf(t *typ) string {
	last := a.last
	p, ok := a.find(reading, t.is)
	repeated := ok && p.root == last && (!a.hasRecords() || last.typ.isScalar())
	if !ok || repeated || a.uniform && !p.root.uniform || a.chance(15) {
		// Every function has an integer parameter. Other types convert to few values.
		a.last = last
		p, _ = a.find(reading, pick(a, (*typ).isInteger, (*typ).isInteger, (*typ).isInteger, (*typ).isScalar))
	}
	return a.convert(p.text, p.typ, t)
}

// uniformly writes something that, as far as the scope allows, is the same in all lanes.
func (a *author) uniformly(uniform bool, write func() string) string {
	defer func(was bool) { a.uniform = was }(a.uniform)
	a.uniform = a.uniform || uniform
	return write()
}

func (a *author) arithmetic(t *typ, depth int) string {
	op, y := a.operation(t, depth)
	x := a.expr(t, depth)
	if a.chance(10) {
		x, y = a.literal(t), a.variableOperand(t, op, depth)
	}
	if t.kind == float && a.chance(50) {
		// A quotient too: Go turns one by a power of two into a product.
		return call(t.name, binary(x, pick(a, "*", "*", "/"), y))
	}
	return binary(x, op, y)
}

// operation returns an operator that cannot fuse, and a right operand with
// which it cannot panic.
func (a *author) operation(t *typ, depth int) (op, operand string) {
	if t.kind == float {
		return pick(a, "+", "-"), a.operand(t, depth)
	}
	op = pick(a, "+", "+", "+", "-", "-", "*", "^", "^", "&", "|", "&^", "<<", ">>", ">>", "/", "%")
	if !a.chance(a.costlyShare()) {
		op = pick(a, "+", "+", "-", "^")
	}
	switch {
	case a.chance(60):
		return op, a.variableOperand(t, op, depth)
	case op == "<<" || op == ">>":
		return op, fmt.Sprint(pick(a, 1, 2, a.IntN(t.bits), a.IntN(t.bits), t.bits-1, t.bits+a.IntN(3)))
	default:
		return op, a.nonzeroConstant(t)
	}
}

func (a *author) variableOperand(t *typ, op string, depth int) string {
	switch op {
	case "<<", ">>":
		if a.chance(25) {
			return a.expr(pick(a, unsignedTypes...), depth)
		}
		return binary(a.expr(a.integerType(), depth), "&", pick(a, "7", "15", "63", "127"))
	case "/", "%":
		if a.chance(30) {
			return call("max", a.expr(t, depth), "2")
		}
		return binary(a.expr(t, depth), "|", "1")
	default:
		return a.expr(t, depth)
	}
}

// condition returns an expression of the type bool.
func (a *author) condition(depth int) string {
	depth--
	options := []option{
		{6, func() string { return a.comparison(depth) }},
		{4, func() string { return a.bitTest(depth) }},
		{1, func() string { return a.leaf(boolType) }},
		{1, a.equality},
		{1, func() string { return a.mathCondition(depth) }},
		{3, func() string { return a.tick(depth) }},
	}
	if depth > 0 {
		options = append(options,
			option{6, func() string {
				return binary(a.condition(depth), pick(a, "&&", "&&", "||", "||", "==", "!="), a.condition(depth))
			}},
			option{1, func() string { return "(!" + a.condition(depth) + ")" }},
			option{2, func() string { return a.sometimes(a.costlyShare(), a.guardedDivision) }},
			option{2, a.guardedIndex},
		)
	}
	return a.choose(options...)
}

func (a *author) comparison(depth int) string {
	t := a.scalarType()
	return a.compare(a.expr(t, depth), t, depth)
}

func (a *author) compare(x string, t *typ, depth int) string {
	if t.kind == boolean {
		return binary(x, pick(a, "==", "!="), a.operand(t, depth))
	}
	return binary(x, pick(a, "<", "<=", ">", ">=", "<", ">", "==", "!="), a.operand(t, depth))
}

// bitTest splits the lanes more evenly than a comparison does.
func (a *author) bitTest(depth int) string {
	return binary(binary(a.expr(a.integerType(), depth), "&", pick(a, "1", "2", "3", "4")), pick(a, "==", "!="), "0")
}

func (a *author) equality() string {
	p, ok := a.find(reading, (*typ).isAggregate)
	if !ok {
		return ""
	}
	return binary(p.text, pick(a, "==", "!="), a.value(p.typ, 0))
}

func (a *author) guardedDivision() string {
	t := a.integerType()
	divisor := a.leaf(t)
	test := a.compare(binary(a.leaf(t), pick(a, "/", "%"), divisor), t, 0)
	return pick(a, binary(divisor+" != 0", "&&", test), binary(divisor+" == 0", "||", test))
}

func (a *author) guardedIndex() string {
	p, ok := a.find(reading, func(t *typ) bool { return t.isSequence() && t.elem.isScalar() })
	if !ok {
		return ""
	}
	i, length := a.leaf(intType), call("len", p.text)
	test := a.compare(p.text+"["+i+"]", p.typ.elem, 0)
	return pick(a,
		fmt.Sprintf("(%[1]s >= 0 && %[1]s < %s && %s)", i, length, test),
		fmt.Sprintf("(uint(%s) >= uint(%s) || %s)", i, length, test))
}

func (a *author) converted(from, to *typ, depth int) string {
	return a.convert(a.expr(from, depth), from, to)
}

// convert turns an expression that is not constant into any scalar type.
func (a *author) convert(x string, from, to *typ) string {
	switch {
	case from.is(to):
		return x
	case from.kind == boolean && to.kind != boolean:
		return a.convert(a.bit(a.convert(x, from, boolType)), uint64Type, to)
	case from.kind != boolean && to.kind == boolean:
		return a.convert(binary(x, ">", "2"), boolType, to)
	case from.kind == float && to.kind == integer:
		lo, hi := 0.0, math.Ldexp(1, to.bits)
		if to.signed {
			lo, hi = -hi/2, hi/2
		}
		x = a.number(a.convert(x, from, float64Type))
		return fmt.Sprintf("%s(max(%v, min(%s, %v)))", to.name, lo, x, math.Nextafter(hi, 0))
	default:
		return call(to.name, x)
	}
}

// value returns an expression of any plain type.
func (a *author) value(t *typ, depth int) string {
	if t.isScalar() {
		return a.expr(t, depth)
	}
	if p, ok := a.find(reading, t.is); ok && (!a.chance(30) || !a.chance(a.costlyShare())) {
		return p.text
	}
	var parts []string
	for i, f := range t.fields {
		if a.chance(80) {
			parts = append(parts, fieldName(i)+": "+bare(a.value(f, depth-1)))
		}
	}
	for i := range t.length {
		if a.IntN(t.words()) < 4 {
			parts = append(parts, fmt.Sprint(i, ": ", bare(a.value(t.elem, depth-1))))
		}
	}
	return t.name + "{" + list(parts) + "}"
}
