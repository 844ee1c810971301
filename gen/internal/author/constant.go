package author

import (
	"fmt"
	"math"
)

// constant returns an untyped constant that fits a scalar type.
func (a *author) constant(t *typ) string {
	switch {
	case t.kind == boolean:
		return pick(a, "true", "false")
	case t.kind == float && a.chance(75):
		return pick(a, "0", "1", "-1", "2", "0.5", "-2.5", "0.1", "3", "100")
	case t.kind == float:
		return pick(a, "1e300", "-1e-300", "5e-324", "0x1p52", "0x1p63", "-0x1p31", "math.MaxFloat64")
	case a.chance(55):
		return fmt.Sprint(a.IntN(10))
	}
	power := uint64(1) << a.IntN(t.bits)
	word := pick(a, power, power-1, power+1, -power, 1<<(t.bits-1), 1<<(t.bits-1)-1, math.MaxUint64, -a.Uint64N(10), a.Uint64())
	spare := 64 - t.bits
	if t.signed {
		return fmt.Sprint(int64(word) << spare >> spare)
	}
	return fmt.Sprint(word << spare >> spare)
}

func (a *author) nonzeroConstant(t *typ) string {
	for {
		if c := a.constant(t); c != "0" {
			return c
		}
	}
}

// literal returns a value of exactly the type t that reads no variable.
func (a *author) literal(t *typ) string {
	if t.isScalar() {
		return call(t.name, a.element(t))
	}
	var parts []string
	for _, f := range t.fields {
		parts = append(parts, a.element(f))
	}
	length := t.length
	if t.kind == slice {
		length = a.between(1, 5)
	}
	for range length {
		parts = append(parts, a.element(t.elem))
	}
	return t.name + "{" + list(parts) + "}"
}

// element is like literal, for where the context gives the type.
func (a *author) element(t *typ) string {
	switch {
	case !t.isScalar():
		return a.literal(t)
	case t.kind == float && a.chance(10):
		return a.convert(pick(a, "math.NaN()", "math.Inf(1)", "math.Inf(-1)", "math.Copysign(0, -1)"), float64Type, t)
	default:
		return a.constant(t)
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
