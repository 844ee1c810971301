package randprog

import (
	"fmt"
	"math"
)

// constant returns an untyped constant that fits a scalar type.
func (g *generator) constant(t *typ) string {
	switch {
	case t.kind == boolean:
		return pick(g, "true", "false")
	case t.kind == float && g.chance(75):
		return pick(g, "0", "1", "-1", "2", "0.5", "-2.5", "0.1", "3", "100")
	case t.kind == float:
		return pick(g, "1e300", "-1e-300", "5e-324", "0x1p52", "0x1p63", "-0x1p31", "math.MaxFloat64")
	case g.chance(55):
		return fmt.Sprint(g.IntN(10))
	}
	power := uint64(1) << g.IntN(t.bits)
	word := pick(g, power, power-1, power+1, -power, 1<<(t.bits-1), 1<<(t.bits-1)-1, math.MaxUint64, -g.Uint64N(10), g.Uint64())
	unusedBits := 64 - t.bits
	if t.signed {
		return fmt.Sprint(int64(word) << unusedBits >> unusedBits)
	}
	return fmt.Sprint(word << unusedBits >> unusedBits)
}

func (g *generator) nonzeroConstant(t *typ) string {
	for {
		if c := g.constant(t); c != "0" {
			return c
		}
	}
}

// literal returns a value of exactly the type t that reads no variable.
func (g *generator) literal(t *typ) string {
	if t.isScalar() {
		return call(t.name, g.untypedLiteral(t))
	}
	var parts []string
	for _, f := range t.fields {
		parts = append(parts, g.untypedLiteral(f))
	}
	length := t.length
	if t.kind == slice {
		length = g.between(1, 5)
	}
	for range length {
		parts = append(parts, g.untypedLiteral(t.elem))
	}
	return t.name + "{" + list(parts) + "}"
}

// untypedLiteral is like literal, for use where the context supplies the type.
func (g *generator) untypedLiteral(t *typ) string {
	switch {
	case !t.isScalar():
		return g.literal(t)
	case t.kind == float && g.chance(10):
		return g.convert(pick(g, "math.NaN()", "math.Inf(1)", "math.Inf(-1)", "math.Copysign(0, -1)"), float64Type, t)
	default:
		return g.constant(t)
	}
}

func (t *typ) zero() string {
	switch t.kind {
	case integer, float:
		return "0"
	case boolean:
		return "false"
	default:
		return t.name + "{}"
	}
}
