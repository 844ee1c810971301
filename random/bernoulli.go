package random

// Bernoulli returns true with probability p. It panics unless p is from 0 to 1.
func (s *Stream) Bernoulli(p float64) bool {
	checkProbability(p)
	return s.Float64() < p
}

func checkProbability(p float64) {
	if p >= 0 && p <= 1 {
		return
	}
	refuse("Bernoulli's p", p, "0 to 1")
}
