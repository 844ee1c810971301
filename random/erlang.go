package random

import (
	"fmt"

	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
	"github.com/lockstep/lockstep/internal/numeric/fmath"
)

// Erlang returns the distribution of [Stream.Erlang].
func Erlang(k int, mean float64) Distribution {
	return catchBadParameter(func() Distribution {
		return Distribution{kind: erlangKind, extraDraws: k - 1, coeffs: coeffs{a: erlangScale(k, mean)}, params: [3]float64{1: mean}}
	})
}

// Erlang returns the sum of k exponential variates, which has the given mean.
// It panics unless k is at least 1 and the mean is positive and finite.
func (s *Stream) Erlang(k int, mean float64) float64 {
	scale := erlangScale(k, mean)
	if intrinsic.CanBufferStandard() { // a model's kernel may take a value computed ahead: see variatebuffer.go
		return float64(scale * intrinsic.Take(s, logProductRecipe(k)))
	}
	return float64(scale * s.logOfProduct(1, 0, k))
}

// erlangScale checks the parameters and returns -mean/k, the factor for the logarithm of the product.
func erlangScale(k int, mean float64) float64 {
	checkPositive("Erlang's mean", mean)
	if k < 1 {
		panic(fmt.Sprintf("random: Erlang's k is %d; use 1 or more", k))
	}
	return -(mean / float64(k))
}

// logOfProduct multiplies product by the next uniforms, and returns the logarithm of the result. factors is
// the number of uniforms that product already contains, and more is the number to draw. To avoid underflow, it
// takes a logarithm after every fmath.ErlangFactors uniforms, and adds those up.
func (s *Stream) logOfProduct(product float64, factors, more int) float64 {
	sum := 0.0
	for {
		for ; more > 0 && factors < fmath.ErlangFactors; factors, more = factors+1, more-1 {
			product *= s.Float64()
		}
		sum += fmath.LogScaled(product, 0)
		if more == 0 {
			return sum
		}
		product, factors = 1, 0
	}
}
