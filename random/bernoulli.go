package random

// Bernoulli returns the distribution of [Stream.Bernoulli]. It gives 1 for true
// and 0 for false.
func Bernoulli(p float64) Distribution {
	return catchBadParameter(func() Distribution {
		checkProbability(p)
		return Distribution{kind: bernoulliKind, coeffs: coeffs{a: p}, params: [3]float64{p}}
	})
}

// Bernoulli returns true with probability p. It panics unless p is from 0 to 1.
func (s *Stream) Bernoulli(p float64) bool {
	checkProbability(p)
	return s.Float64() < p
}

func checkProbability(p float64) {
	if p >= 0 && p <= 1 {
		return
	}
	panicBadParameter("Bernoulli's p", p, "0 to 1")
}
