package fmath

import "math"

// An extended is the extended-precision number head+tail, accurate to about 75 bits. The head has at most 26
// significant bits, so the product of two heads is exact without a fused multiply-add. The tail is about 2²⁴
// times smaller than the head, and so are its rounding errors.
type extended struct{ head, tail float64 }

// leading26Bits returns x truncated to 26 significant bits.
func leading26Bits(x float64) float64 {
	return math.Float64frombits(math.Float64bits(x) &^ (1<<27 - 1))
}

// extendedSum returns a+b, where a is zero or at least as large as b.
func extendedSum(a, b float64) extended {
	head := leading26Bits(a + b)
	return extended{head, (a - head) + b}
}

// extendedQuotient returns a/b.
func extendedQuotient(a float64, b extended) extended {
	inverse := 1 / b.rounded()
	head := leading26Bits(float64(a * inverse))
	rest := (a - float64(head*b.head)) - float64(head*b.tail)
	return extended{head, float64(rest * inverse)}
}

func (a extended) rounded() float64 { return a.head + a.tail }

// plus returns a+b. a must be zero or at least about twice as large as b, so that few digits cancel.
func (a extended) plus(b extended) extended {
	sum := extendedSum(a.head, b.head)
	return extended{sum.head, sum.tail + (a.tail + b.tail)}
}

// product returns a·b as the exact product of the heads, and a small remainder.
func (a extended) product(b extended) (heads, rest float64) {
	return float64(a.head * b.head), float64(a.head*b.tail) + float64(a.tail*b.rounded())
}

func (a extended) times(b extended) extended { return extendedSum(a.product(b)) }

// sumAndError returns a+b and its rounding error. The error is exact if a is the larger in magnitude, and
// otherwise off by at most an ulp of b.
func sumAndError(a, b float64) (sum, roundingError float64) {
	sum = a + b
	return sum, (a - sum) + b
}
