package randprog

import (
	"fmt"
	"math"
)

// expr returns an expression of a scalar type. It is never a constant, so no
// operation on it can overflow at compile time.
func (g *generator) expr(t *typ, depth int) string {
	switch {
	case depth <= 0:
		return g.leaf(t)
	case t.kind == boolean:
		return g.convert(g.condition(depth), boolType, t)
	}
	depth--
	if g.hasRecords() {
		return g.simpleExpr(t, g.IntN(depth+1))
	}
	options := []option{
		{3, func() string { return g.leaf(t) }},
		{8, func() string { return g.arithmetic(t, depth) }},
		{1, func() string { return "(-" + g.expr(t, depth) + ")" }},
		{1, func() string { return call(pick(g, "min", "max"), g.expr(t, depth), g.operand(t, depth)) }},
		{2, func() string { from := pick(g, g.scalarType(), g.integerType()); return g.converted(from, t, depth) }},
		{2, func() string { return g.pureCall(t, depth) }},
	}
	if t.kind == float {
		return g.choose(append(options, option{5, func() string { return g.convert(g.mathFloat(depth), float64Type, t) }})...)
	}
	return g.choose(append(options,
		option{1, func() string { return "(^" + g.expr(t, depth) + ")" }},
		option{2, func() string { return g.libraryInteger(t, depth) }},
	)...)
}

// costlyPercent returns the probability, in percent, of keeping a randomly chosen construct that
// compiles to a lot of machine code, such as division.
func (g *generator) costlyPercent() int {
	if g.hasRecords() {
		return 20
	}
	return 100
}

// simpleExpr is like expr, without the library calls, whose code would take most of the compile
// time.
func (g *generator) simpleExpr(t *typ, depth int) string {
	return g.choose(
		option{6, func() string { return g.leaf(t) }},
		option{8, func() string { return g.arithmetic(t, depth) }},
		option{1, func() string { return call(pick(g, "min", "max"), g.expr(t, depth), g.operand(t, depth)) }},
		option{2, func() string { return g.pureCall(t, depth) }},
	)
}

// operand returns an expression that may be an untyped constant, so the context must supply its
// type.
func (g *generator) operand(t *typ, depth int) string {
	if g.chance(30) {
		return g.untypedLiteral(t)
	}
	return g.expr(t, depth)
}

// leaf returns a read of a random place in scope, converted to t.
func (g *generator) leaf(t *typ) string {
	last := g.lastVariable // reading it again would give x-x and the like
	p, ok := g.findPlace(reading, t.is)
	repeated := ok && p.root == last && (!g.hasRecords() || last.typ.isScalar())
	if !ok || repeated || g.wantUniform && !p.root.uniform || g.chance(15) {
		// Prefer an integer: every function has an integer parameter, and the other types give few
		// distinct values when converted.
		g.lastVariable = last
		p, _ = g.findPlace(reading, pick(g, (*typ).isInteger, (*typ).isInteger, (*typ).isInteger, (*typ).isScalar))
	}
	return g.convert(p.text, p.typ, t)
}

// preferUniform calls write. If uniform is true, write prefers variables that are the same in all
// lanes, as far as the scope has any.
func (g *generator) preferUniform(uniform bool, write func() string) string {
	defer func(was bool) { g.wantUniform = was }(g.wantUniform)
	g.wantUniform = g.wantUniform || uniform
	return write()
}

func (g *generator) arithmetic(t *typ, depth int) string {
	op, y := g.operation(t, depth)
	x := g.expr(t, depth)
	if g.chance(10) {
		x, y = g.literal(t), g.variableOperand(t, op, depth)
	}
	if t.kind == float && g.chance(50) {
		// Round a quotient too, because Go turns division by a power of two into a product, which
		// could become part of a fused multiply-add.
		return call(t.name, binary(x, pick(g, "*", "*", "/"), y))
	}
	return binary(x, op, y)
}

// operation returns a binary operator, and a right operand with which it cannot panic. For a float it
// returns only + or -, since a product or a quotient needs a conversion that rounds it.
func (g *generator) operation(t *typ, depth int) (op, operand string) {
	if t.kind == float {
		return pick(g, "+", "-"), g.operand(t, depth)
	}
	op = pick(g, "+", "+", "+", "-", "-", "*", "^", "^", "&", "|", "&^", "<<", ">>", ">>", "/", "%")
	if !g.chance(g.costlyPercent()) {
		op = pick(g, "+", "+", "-", "^")
	}
	switch {
	case g.chance(60):
		return op, g.variableOperand(t, op, depth)
	case op == "<<" || op == ">>":
		return op, fmt.Sprint(pick(g, 1, 2, g.IntN(t.bits), g.IntN(t.bits), t.bits-1, t.bits+g.IntN(3)))
	default:
		return op, g.nonzeroConstant(t)
	}
}

// variableOperand returns a right operand for op that is not a constant, and with which op cannot panic.
func (g *generator) variableOperand(t *typ, op string, depth int) string {
	switch op {
	case "<<", ">>":
		if g.chance(25) {
			return g.expr(pick(g, unsignedTypes...), depth)
		}
		return binary(g.expr(g.integerType(), depth), "&", pick(g, "7", "15", "63", "127"))
	case "/", "%":
		if g.chance(30) {
			return call("max", g.expr(t, depth), "2")
		}
		return binary(g.expr(t, depth), "|", "1")
	default:
		return g.expr(t, depth)
	}
}

// condition returns an expression of the type bool.
func (g *generator) condition(depth int) string {
	depth--
	options := []option{
		{6, func() string { return g.comparison(depth) }},
		{4, func() string { return g.bitTest(depth) }},
		{1, func() string { return g.leaf(boolType) }},
		{1, g.equality},
		{1, func() string { return g.mathCondition(depth) }},
		{3, func() string { return g.tracedCondition(depth) }},
	}
	if depth > 0 {
		options = append(options,
			option{6, func() string {
				return binary(g.condition(depth), pick(g, "&&", "&&", "||", "||", "==", "!="), g.condition(depth))
			}},
			option{1, func() string { return "(!" + g.condition(depth) + ")" }},
			option{2, func() string { return g.sometimes(g.costlyPercent(), g.guardedDivision) }},
			option{2, g.guardedIndex},
		)
	}
	return g.choose(options...)
}

func (g *generator) comparison(depth int) string {
	t := g.scalarType()
	return g.compare(g.expr(t, depth), t, depth)
}

func (g *generator) compare(x string, t *typ, depth int) string {
	if t.kind == boolean {
		return binary(x, pick(g, "==", "!="), g.operand(t, depth))
	}
	return binary(x, pick(g, "<", "<=", ">", ">=", "<", ">", "==", "!="), g.operand(t, depth))
}

// bitTest returns a test of low bits, which splits the lanes more evenly than a comparison does.
func (g *generator) bitTest(depth int) string {
	return binary(binary(g.expr(g.integerType(), depth), "&", pick(g, "1", "2", "3", "4")), pick(g, "==", "!="), "0")
}

// equality returns a comparison of two arrays or structs.
func (g *generator) equality() string {
	p, ok := g.findPlace(reading, (*typ).isAggregate)
	if !ok {
		return ""
	}
	return binary(p.text, pick(g, "==", "!="), g.value(p.typ, 0))
}

// guardedDivision returns a condition with a division that only short-circuit evaluation keeps from
// panicking.
func (g *generator) guardedDivision() string {
	t := g.integerType()
	divisor := g.leaf(t)
	test := g.compare(binary(g.leaf(t), pick(g, "/", "%"), divisor), t, 0)
	return pick(g, binary(divisor+" != 0", "&&", test), binary(divisor+" == 0", "||", test))
}

// guardedIndex returns a condition with an index that only short-circuit evaluation keeps in range.
func (g *generator) guardedIndex() string {
	p, ok := g.findPlace(reading, func(t *typ) bool { return t.isSequence() && t.elem.isScalar() })
	if !ok {
		return ""
	}
	i, length := g.leaf(intType), call("len", p.text)
	test := g.compare(p.text+"["+i+"]", p.typ.elem, 0)
	return pick(g,
		fmt.Sprintf("(%[1]s >= 0 && %[1]s < %s && %s)", i, length, test),
		fmt.Sprintf("(uint(%s) >= uint(%s) || %s)", i, length, test))
}

// converted returns a random expression of the type from, converted to the type to.
func (g *generator) converted(from, to *typ, depth int) string {
	return g.convert(g.expr(from, depth), from, to)
}

// convert turns an expression that is not constant into any scalar type.
func (g *generator) convert(x string, from, to *typ) string {
	switch {
	case from.is(to):
		return x
	case from.kind == boolean && to.kind != boolean:
		return g.convert(g.bit(g.convert(x, from, boolType)), uint64Type, to)
	case from.kind != boolean && to.kind == boolean:
		return g.convert(binary(x, ">", "2"), boolType, to)
	case from.kind == float && to.kind == integer:
		lo, hi := 0.0, math.Ldexp(1, to.bits)
		if to.signed {
			lo, hi = -hi/2, hi/2
		}
		x = g.canonicalNaN(g.convert(x, from, float64Type))
		return fmt.Sprintf("%s(max(%v, min(%s, %v)))", to.name, lo, x, math.Nextafter(hi, 0))
	default:
		return call(to.name, x)
	}
}

// value returns an expression of any plain type.
func (g *generator) value(t *typ, depth int) string {
	if t.isScalar() {
		return g.expr(t, depth)
	}
	if p, ok := g.findPlace(reading, t.is); ok && (!g.chance(30) || !g.chance(g.costlyPercent())) {
		return p.text
	}
	var parts []string
	for i, f := range t.fields {
		if g.chance(80) {
			parts = append(parts, fieldName(i)+": "+unparen(g.value(f, depth-1)))
		}
	}
	for i := range t.length {
		if g.IntN(t.words()) < 4 {
			parts = append(parts, fmt.Sprint(i, ": ", unparen(g.value(t.elem, depth-1))))
		}
	}
	return t.name + "{" + list(parts) + "}"
}
