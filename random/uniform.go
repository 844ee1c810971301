package random

import (
	"fmt"
	"math"
)

// Uniform returns a number from lo to hi. Rounding can give either end, except
// that Uniform(0, 1) gives neither. It panics unless hi-lo is finite and not
// negative.
func (s *Stream) Uniform(lo, hi float64) float64 {
	return uniform(uniformTerms(lo, hi), s.Float64())
}

func uniformTerms(lo, hi float64) terms {
	return terms{a: hi, b: span("Uniform's interval", lo, hi)}
}

func uniform(t terms, u float64) float64 {
	hi, length := t.a, t.b
	return hi - float64(length*u)
}

// Triangular returns a number from lo to hi, whose density rises in a straight
// line up to the mode and then falls in one. It panics unless hi-lo is finite
// and lo ≤ mode ≤ hi.
func (s *Stream) Triangular(lo, mode, hi float64) float64 {
	return triangular(triangularTerms(lo, mode, hi), s.Float64())
}

func triangularTerms(lo, mode, hi float64) terms {
	length := span("Triangular's interval", lo, hi)
	if mode < lo || mode > hi || math.IsNaN(mode) {
		panic(fmt.Sprintf("random: Triangular's mode is %v; use %v to %v, its interval", mode, lo, hi))
	}
	t := terms{a: lo, b: hi}
	if length > 0 {
		t.c = (mode - lo) / length
	}
	return t
}

func triangular(t terms, u float64) float64 {
	lo, hi, belowMode := t.a, t.b, t.c
	end, reach, area := hi, lo-hi, u*(1-belowMode)
	if 1-u < belowMode {
		end, reach, area = lo, hi-lo, (1-u)*belowMode
	}
	return end + float64(reach*math.Sqrt(area))
}
