package random

import (
	"fmt"
	"math"
)

// Triangular returns the distribution of [Stream.Triangular].
func Triangular(lo, mode, hi float64) Distribution {
	return catchBadParameter(func() Distribution {
		return Distribution{kind: triangularKind, coeffs: triangularCoeffs(lo, mode, hi), params: [3]float64{lo, mode, hi}}
	})
}

// Triangular returns a number from lo to hi, whose density rises in a straight
// line up to the mode and then falls in one. It panics unless hi-lo is finite
// and lo ≤ mode ≤ hi.
func (s *Stream) Triangular(lo, mode, hi float64) float64 {
	return triangular(triangularCoeffs(lo, mode, hi), s.Float64())
}

// triangularCoeffs checks the parameters. It returns lo in a, hi in b, and the probability of a variate below
// the mode in c.
func triangularCoeffs(lo, mode, hi float64) coeffs {
	length := intervalLength("Triangular's interval", lo, hi)
	if mode < lo || mode > hi || math.IsNaN(mode) {
		panic(fmt.Sprintf("random: Triangular's mode is %v; use %v to %v, its interval", mode, lo, hi))
	}
	co := coeffs{a: lo, b: hi}
	if length > 0 {
		co.c = (mode - lo) / length
	}
	return co
}

// triangular inverts the distribution function. It measures from the end of the interval on the variate's side
// of the mode.
func triangular(co coeffs, u float64) float64 {
	lo, hi, belowMode := co.a, co.b, co.c
	end, signedLength, area := hi, lo-hi, u*(1-belowMode)
	if 1-u < belowMode {
		end, signedLength, area = lo, hi-lo, (1-u)*belowMode
	}
	return end + float64(signedLength*math.Sqrt(area))
}
