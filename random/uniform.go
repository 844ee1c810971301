package random

// Uniform returns the distribution of [Stream.Uniform].
func Uniform(lo, hi float64) Distribution {
	return catchBadParameter(func() Distribution {
		return Distribution{kind: uniformKind, coeffs: uniformCoeffs(lo, hi), params: [3]float64{lo, hi}}
	})
}

// Uniform returns a number from lo to hi. Rounding can give either end, except
// that Uniform(0, 1) gives neither. It panics unless hi-lo is finite and not
// negative.
func (s *Stream) Uniform(lo, hi float64) float64 {
	return uniform(uniformCoeffs(lo, hi), s.Float64())
}

// uniformCoeffs checks the interval, and returns hi in a and the interval's length in b.
func uniformCoeffs(lo, hi float64) coeffs {
	return coeffs{a: hi, b: intervalLength("Uniform's interval", lo, hi)}
}

func uniform(co coeffs, u float64) float64 {
	hi, length := co.a, co.b
	return hi - float64(length*u)
}

// Constant returns the distribution that always gives x, which must be finite. It takes a draw like the other
// distributions, so that a stream stays synchronized when a Constant replaces one of them.
func Constant(x float64) Distribution {
	return catchBadParameter(func() Distribution {
		checkFinite("Constant's value", x)
		return Distribution{kind: constantKind, coeffs: uniformCoeffs(x, x), params: [3]float64{x}}
	})
}
