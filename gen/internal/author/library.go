package author

import "fmt"

// mathFloat returns a call with a float64 result.
func (a *author) mathFloat(depth int) string {
	x := func() string { return a.expr(float64Type, depth) }
	y := func() string { return a.operand(float64Type, depth) }
	return a.choose(
		option{12, func() string {
			return call("math."+pick(a, "Abs", "Ceil", "Floor", "Round", "RoundToEven", "Sqrt", "Trunc", "Logb"), x())
		}},
		option{5, func() string { return call("math."+pick(a, "Dim", "Max", "Min", "Nextafter"), x(), y()) }},
		option{2, func() string { return call("math.Copysign", y(), a.number(x())) }},
		option{2, func() string { return call("math.FMA", x(), y(), y()) }},
		option{2, func() string { return call("math.Float64frombits", a.expr(uint64Type, depth)) }},
		option{1, func() string { return call("math.Ldexp", x(), a.operand(intType, depth)) }},
		option{1, func() string { return call("math.Inf", a.expr(intType, depth)) }},
		// The bound on the quotient bounds the turns of the loop inside.
		option{1, func() string {
			return call("math."+pick(a, "Mod", "Remainder"), call("max", "-1e6", call("min", x(), "1e6")), pick(a, "1", "-2.5", "0.1", "0"))
		}},
		option{1, func() string {
			return pick(a, call("random.Log", x()), call("random.Exp", x()), call("random.Pow", x(), y()))
		}},
	)
}

func (a *author) mathCondition(depth int) string {
	p, ok := a.find(reading, func(t *typ) bool { return t.kind == float })
	if !ok {
		return ""
	}
	x := a.converted(p.typ, float64Type, depth)
	switch a.IntN(3) {
	case 0:
		return call("math.IsNaN", x)
	case 1:
		return call("math.IsInf", x, pick(a, "-1", "0", "1", a.leaf(intType)))
	default:
		return call("math.Signbit", a.number(x))
	}
}

// libraryInteger returns a call of len, math or math/bits, converted to t.
func (a *author) libraryInteger(t *typ, depth int) string {
	u := pick(a, unsignedTypes...)
	bits := func(result *typ, name string, more ...string) string {
		args := append([]string{a.expr(u, depth)}, more...)
		return a.convert(call("bits."+name+sizeSuffix(u), args...), result, t)
	}
	return a.choose(
		option{4, func() string { return bits(intType, pick(a, "LeadingZeros", "TrailingZeros", "OnesCount", "Len")) }},
		option{2, func() string { return bits(u, "RotateLeft", a.operand(intType, depth)) }},
		option{2, func() string {
			if u.bits == 8 || a.chance(50) {
				return bits(u, "Reverse")
			}
			return bits(u, "ReverseBytes")
		}},
		option{4, func() string {
			if p, ok := a.find(reading, func(s *typ) bool { return s.kind == slice }); ok {
				return a.convert(call("len", p.text), intType, t)
			}
			return ""
		}},
		option{1, func() string {
			x := a.expr(float64Type, depth)
			if a.chance(30) {
				return a.convert(call("math.Ilogb", x), intType, t)
			}
			return a.convert(a.word(x, float64Type), uint64Type, t)
		}},
	)
}

// sizeSuffix returns how the names of math/bits end for an unsigned type.
func sizeSuffix(t *typ) string { return t.name[len("uint"):] }

// libraryPair declares the two results of a function of math or math/bits.
func (a *author) libraryPair() string {
	u := pick(a, uintType, uint32Type, uint64Type, uint64Type)
	x := func() string { return a.expr(u, 1) }
	switch a.IntN(8) {
	case 0:
		return a.define(call("math.Frexp", a.expr(float64Type, 1)), float64Type, intType)
	case 1:
		return a.define(call("math.Modf", a.expr(float64Type, 1)), float64Type, float64Type)
	case 2:
		divisor := binary(a.leaf(u), "|", "1")
		return a.define(call("bits.Div"+sizeSuffix(u), binary(x(), "%", divisor), x(), divisor), u, u)
	case 3, 4:
		return a.define(call("bits.Mul"+sizeSuffix(u), x(), a.operand(u, 1)), u, u)
	default:
		return a.define(call("bits."+pick(a, "Add", "Sub")+sizeSuffix(u), x(), a.operand(u, 1), binary(x(), "&", "1")), u, u)
	}
}

// draw declares a number from a stream.
func (a *author) draw() string {
	p, ok := a.find(writing, streamType.is)
	if !ok {
		return ""
	}
	if a.chance(30) {
		return a.define(implicit(p.text)+".Uint64()", uint64Type)
	}
	positive := call("float64", binary(a.leaf(uint8Type), "|", "1"))
	return a.define(implicit(p.text)+"."+pick(a,
		"Float64()", "Float64()", call("Uniform", "-1", positive), call("Exponential", positive),
		call("Erlang", fmt.Sprint("1+", a.leaf(intType), "&3"), "2"), call("H2", "1", positive),
	), float64Type)
}
