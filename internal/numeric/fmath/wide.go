package fmath

import "math"

// A wide is the number head+tail, good to some 75 bits. The head has at most 26
// bits, so the product of two heads is exact without a fused multiply-add. The
// tail is some 2²⁴ times smaller, and so are its rounding errors.
type wide struct{ head, tail float64 }

// chop returns the leading 26 bits of x.
func chop(x float64) float64 { return math.Float64frombits(math.Float64bits(x) &^ (1<<27 - 1)) }

// wideSum returns a+b, where a is zero or at least as large as b.
func wideSum(a, b float64) wide {
	head := chop(a + b)
	return wide{head, (a - head) + b}
}

// wideQuotient returns a/b.
func wideQuotient(a float64, b wide) wide {
	inverse := 1 / b.rounded()
	head := chop(float64(a * inverse))
	rest := (a - float64(head*b.head)) - float64(head*b.tail)
	return wide{head, float64(rest * inverse)}
}

func (a wide) rounded() float64 { return a.head + a.tail }

// plus returns a+b, where a is zero or about twice as large as b or more, so
// that little cancels.
func (a wide) plus(b wide) wide {
	sum := wideSum(a.head, b.head)
	return wide{sum.head, sum.tail + (a.tail + b.tail)}
}

// product returns a·b as an exact product of the heads and a small rest.
func (a wide) product(b wide) (heads, rest float64) {
	return float64(a.head * b.head), float64(a.head*b.tail) + float64(a.tail*b.rounded())
}

func (a wide) times(b wide) wide { return wideSum(a.product(b)) }

// sumAndError returns a+b and what rounding took from it. That is exact if a is
// the larger, and otherwise off by no more than an ulp of b.
func sumAndError(a, b float64) (sum, lost float64) {
	sum = a + b
	return sum, (a - sum) + b
}
