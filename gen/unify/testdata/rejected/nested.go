package rejected

import "math"

// Each function here has an error that an earlier error could hide.

//lockstep:unify
func Calls(x float64, m *Model) float64 {
	_ = total(x, x)              // want the variadic function total
	_ = lookUp(m.names, x)       // want a map
	defer tidy(x)                // want defer
	_ = math.Cos(inArgument(x))  // want math.Cos
	_ = math.Tan(x) + afterIt(x) // want math.Tan
	table := make([]float64, 3)  // want an allocation
	_ = withRefusedVariable(table)
	_ = apply(x, asValue) // want a function value
	m.variadic(1)         // want the variadic function variadic
	return 0
}

func total(xs ...float64) float64 {
	return math.Log(xs[0]) + deeper(xs[1]) // want math.Log
}

func deeper(x float64) float64 {
	return math.Exp(x) // want math.Exp
}

func lookUp(_ map[int]int, x float64) float64 { // want a map
	return math.Sinh(x) // want math.Sinh
}

func tidy(x float64) {
	println(x) // want println
}

func inArgument(x float64) float64 {
	return math.Cosh(x) // want math.Cosh
}

func afterIt(x float64) float64 {
	return math.Tanh(x) // want math.Tanh
}

func withRefusedVariable(xs []float64) int {
	return cap(xs) // want cap
}

func apply(x float64, _ func(float64) float64) float64 { // want a function value
	return x
}

func asValue(x float64) float64 {
	return math.Asin(x) // want math.Asin
}

func (m *Model) variadic(...int) {
	m.line = m.line // want storing a pointer or a slice
}

//lockstep:unify
func Blocks(x float64, m *Model) {
	for key := range m.names { // want a map
		if key > 0 {
			x = math.Acos(x) // want math.Acos
		}
	}
	switch math.Erf(x) { // want math.Erf
	case 1:
		goto end // want goto
	}
	func() (n int) { // want a function
		n = int(math.Gamma(x)) // want math.Gamma
		return n
	}()
end:
}

//lockstep:unify
func Signature(_ string, x float64) float64 { // want a string
	return math.Cbrt(x) // want math.Cbrt
}

type box[T any] struct{ items [2]T }

func (b *box[T]) outer() {
	defer b.inner() // want defer
}

func (b *box[T]) inner() {
	items := b.items
	clear(items[:]) // want clear
}

//lockstep:unify
func InGenerics(b *box[int]) { b.outer() }
