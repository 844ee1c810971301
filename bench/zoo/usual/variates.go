package usual

import (
	"math"
	"math/rand/v2"
)

// A distribution draws a variate.
type distribution func(*rand.Rand) float64

func exponential(mean float64) distribution {
	return func(r *rand.Rand) float64 { return mean * r.ExpFloat64() }
}

func normal(mean, sd float64) distribution {
	return func(r *rand.Rand) float64 { return mean + sd*r.NormFloat64() }
}

// lognormal takes the mean and standard deviation of the variate, not of its logarithm.
func lognormal(mean, sd float64) distribution {
	variance := math.Log1p(sd * sd / (mean * mean))
	mu, sigma := math.Log(mean)-variance/2, math.Sqrt(variance)
	return func(r *rand.Rand) float64 { return math.Exp(mu + sigma*r.NormFloat64()) }
}

func weibull(shape, scale float64) distribution {
	return func(r *rand.Rand) float64 { return scale * math.Pow(r.ExpFloat64(), 1/shape) }
}
