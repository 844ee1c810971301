package randprog

import "fmt"

// mathFloat returns a call of a mathematical function with a float64 result.
func (g *generator) mathFloat(depth int) string {
	x := func() string { return g.expr(float64Type, depth) }
	y := func() string { return g.operand(float64Type, depth) }
	return g.choose(
		option{12, func() string {
			return call("math."+pick(g, "Abs", "Ceil", "Floor", "Round", "RoundToEven", "Sqrt", "Trunc", "Logb"), x())
		}},
		option{5, func() string { return call("math."+pick(g, "Dim", "Max", "Min", "Nextafter"), x(), y()) }},
		option{2, func() string { return call("math.Copysign", y(), g.canonicalNaN(x())) }},
		option{2, func() string { return call("math.FMA", x(), y(), y()) }},
		option{2, func() string { return call("math.Float64frombits", g.expr(uint64Type, depth)) }},
		option{1, func() string { return call("math.Ldexp", x(), g.operand(intType, depth)) }},
		option{1, func() string { return call("math.Inf", g.expr(intType, depth)) }},
		// Clamping the dividend bounds the iterations of the loop inside these functions.
		option{1, func() string {
			return call("math."+pick(g, "Mod", "Remainder"), call("max", "-1e6", call("min", x(), "1e6")), pick(g, "1", "-2.5", "0.1", "0"))
		}},
		option{1, func() string {
			return pick(g, call("random.Log", x()), call("random.Exp", x()), call("random.Pow", x(), y()))
		}},
	)
}

// mathCondition returns a call of a function of package math with a bool result.
func (g *generator) mathCondition(depth int) string {
	p, ok := g.findPlace(reading, func(t *typ) bool { return t.kind == float }) // only for its type
	if !ok {
		return ""
	}
	x := g.converted(p.typ, float64Type, depth)
	switch g.IntN(3) {
	case 0:
		return call("math.IsNaN", x)
	case 1:
		return call("math.IsInf", x, pick(g, "-1", "0", "1", g.leaf(intType)))
	default:
		return call("math.Signbit", g.canonicalNaN(x))
	}
}

// libraryInteger returns a call of len, math or math/bits, converted to t.
func (g *generator) libraryInteger(t *typ, depth int) string {
	u := pick(g, unsignedTypes...)
	bits := func(result *typ, name string, more ...string) string {
		args := append([]string{g.expr(u, depth)}, more...)
		return g.convert(call("bits."+name+sizeSuffix(u), args...), result, t)
	}
	return g.choose(
		option{4, func() string { return bits(intType, pick(g, "LeadingZeros", "TrailingZeros", "OnesCount", "Len")) }},
		option{2, func() string { return bits(u, "RotateLeft", g.operand(intType, depth)) }},
		option{2, func() string {
			if u.bits == 8 || g.chance(50) {
				return bits(u, "Reverse")
			}
			return bits(u, "ReverseBytes")
		}},
		option{4, func() string {
			if p, ok := g.findPlace(reading, func(s *typ) bool { return s.kind == slice }); ok {
				return g.convert(call("len", p.text), intType, t)
			}
			return ""
		}},
		option{1, func() string {
			x := g.expr(float64Type, depth)
			if g.chance(30) {
				return g.convert(call("math.Ilogb", x), intType, t)
			}
			return g.convert(g.toWord(x, float64Type), uint64Type, t)
		}},
	)
}

// sizeSuffix returns the suffix that the functions of math/bits have for the unsigned type t.
func sizeSuffix(t *typ) string { return t.name[len("uint"):] }

// libraryPair declares variables for the two results of a function of math or math/bits.
func (g *generator) libraryPair() string {
	u := pick(g, uintType, uint32Type, uint64Type, uint64Type)
	x := func() string { return g.expr(u, 1) }
	switch g.IntN(8) {
	case 0:
		return g.define(call("math.Frexp", g.expr(float64Type, 1)), float64Type, intType)
	case 1:
		return g.define(call("math.Modf", g.expr(float64Type, 1)), float64Type, float64Type)
	case 2:
		divisor := binary(g.leaf(u), "|", "1")
		return g.define(call("bits.Div"+sizeSuffix(u), binary(x(), "%", divisor), x(), divisor), u, u)
	case 3, 4:
		return g.define(call("bits.Mul"+sizeSuffix(u), x(), g.operand(u, 1)), u, u)
	default:
		return g.define(call("bits."+pick(g, "Add", "Sub")+sizeSuffix(u), x(), g.operand(u, 1), binary(x(), "&", "1")), u, u)
	}
}

// draw declares a variable with a number drawn from a random stream, in a general program.
func (g *generator) draw() string {
	p, ok := g.findPlace(writing, streamType.is)
	if !ok {
		return ""
	}
	if g.chance(30) {
		return g.define(withoutDeref(p.text)+".Uint64()", uint64Type)
	}
	positive := call("float64", binary(g.leaf(uint8Type), "|", "1"))
	return g.define(withoutDeref(p.text)+"."+pick(g,
		"Float64()", "Float64()", call("Uniform", "-1", positive), call("Exponential", positive),
		call("Erlang", fmt.Sprint("1+", g.leaf(intType), "&3"), "2"), call("H2", "1", positive),
	), float64Type)
}
