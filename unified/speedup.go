package unified

import (
	"errors"
	"math"
	"slices"
)

// A SpeedupModel predicts how much faster an operation is in N lanes than on N scalar queues in
// turn, from the mean and the maximum of the lanes' loop counts (see [Profile]). It is equation
// 3.11 of Chuang, Rego and Mathur. The scalar code takes the time C1 + C2·mean, because each queue
// runs only its own iterations. The unified code takes C3 + C4·max, because all lanes wait for the
// slowest.
type SpeedupModel struct{ C1, C2, C3, C4 float64 }

// Speedup evaluates equation 3.11 for a mean and a maximum loop count.
func (m SpeedupModel) Speedup(meanLoops, maxLoops float64) float64 {
	// Here and in fitLine, float64() keeps the compiler from fusing a product with an addition,
	// which would change the bits on some machines.
	return (m.C1 + float64(m.C2*meanLoops)) / (m.C3 + float64(m.C4*maxLoops))
}

// Gamma returns the speed-up of one iteration in which no lane waits, the paper's Γ.
func (m SpeedupModel) Gamma() float64 { return m.C2 / m.C4 }

// Approximate evaluates equation 3.13, which ignores the costs outside the loop, C1 and C3.
func (m SpeedupModel) Approximate(meanLoops, maxLoops float64) float64 {
	return m.Gamma() * meanLoops / maxLoops
}

// A Sample is one operation's loop counts and times at one queue size. The times
// are for all N lanes, in any one unit.
type Sample struct {
	MeanLoops, MaxLoops float64
	Scalar, Unified     float64 // the times of the scalar and of the unified code
}

// FitSpeedup fits a model by least squares to samples that all have the same width. The paper times
// each basic block instead, but within a kernel the blocks overlap in time.
//
// If the samples cannot separate the cost of the loop from the fixed cost, as when there is only
// one sample, the whole cost is attributed to the loop.
func FitSpeedup(samples []Sample) (SpeedupModel, error) {
	unusable := func(s Sample) bool {
		return !(min(s.MeanLoops, s.MaxLoops, s.Scalar, s.Unified) > 0) || math.IsInf(s.MeanLoops+s.MaxLoops+s.Scalar+s.Unified, 0)
	}
	if len(samples) == 0 || slices.ContainsFunc(samples, unusable) {
		return SpeedupModel{}, errors.New("unified.FitSpeedup: it needs at least one sample, and finite loop counts and times above 0")
	}
	var m SpeedupModel
	m.C1, m.C2 = fitLine(samples, func(s Sample) (x, y float64) { return s.MeanLoops, s.Scalar })
	m.C3, m.C4 = fitLine(samples, func(s Sample) (x, y float64) { return s.MaxLoops, s.Unified })
	return m, nil
}

// fitLine fits a line by least squares to the points of the samples. It forces the line through the
// origin if the x values hardly differ, or if a cost would otherwise be negative.
func fitLine(samples []Sample, point func(Sample) (x, y float64)) (intercept, slope float64) {
	var sumX, sumY, sumXX, sumXY float64
	for _, s := range samples {
		x, y := point(s)
		sumX, sumY, sumXX, sumXY = sumX+x, sumY+y, sumXX+float64(x*x), sumXY+float64(x*y)
	}
	n := float64(len(samples))
	spread := float64(n*sumXX) - float64(sumX*sumX)
	slope = (float64(n*sumXY) - float64(sumX*sumY)) / spread
	intercept = (sumY - float64(slope*sumX)) / n
	if spread > 1e-9*sumXX && slope > 0 && intercept >= 0 {
		return intercept, slope
	}
	return 0, sumXY / sumXX
}
