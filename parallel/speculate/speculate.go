// Package speculate predicts the run time of a synchronous parallel simulation, with and
// without speculation, from a trace that a serial run can write. It follows Noble and
// Chamberlain, "Analytic Performance Model for Speculative, Synchronous, Discrete-Event
// Simulation", and has that paper's symbols and equation numbers.
//
// In iteration i, processor j has the work w[i][j], and then waits at a barrier for the busiest
// one. If it spends the wait on its next iteration, and a fraction r of that work, the success
// ratio, is valid, the work that it has left is
//
//	v[i+1][j] = w[i+1][j] - r·(max v[i] - v[i][j]),  v[0] = w[0]    (6)
//
// Equation 6 replays the trace in order. The analytic model instead ignores the order of the
// iterations. W is a row of the trace, drawn whole so that the processors keep their correlation,
// and V is the fixed point of
//
//	Vᵏ⁺¹ = W + r·Vᵏ - r·E[max Vᵏ],  V⁰ = W                          (10)
//
// in which each W is independent of Vᵏ. With a serial time and an overhead in each of I
// iterations, a run takes
//
//	I·(serial + E[max V]·unit + overhead)                           (2)
//
// or without speculation the same with E[max W].
//
// Results have the same bits on every machine. For that reason the source wraps products in
// float64(), which keeps the compiler from using a fused multiply-add.
package speculate

import (
	"errors"
	"fmt"
	"slices"
)

// maxWork keeps sums of squares finite.
const maxWork = 1e100

// An Analysis is what a trace says of a parallel run. Work is in the trace's unit, and
// is a mean for one iteration.
type Analysis struct {
	Iterations, Processors int
	// Total is the work of all processors together.
	Total float64
	// MaxW is the work of each iteration's busiest processor, without speculation. It is also the
	// model's E[max W], because W is a row drawn uniformly at random.
	MaxW float64
	// Floor is the mean work of the processor that has the most work over the whole trace. No
	// speculation can bring the busiest processor's work below it.
	Floor float64
	// Correlation is the mean of Pearson's coefficient over the pairs of processors
	// whose work varies, or NaN if there is no such pair.
	Correlation float64

	Trace Replay     // equation 6
	Model FixedPoint // equation 10
}

// A RowError describes an invalid row of a trace.
type RowError struct {
	Row    int // from 0
	Reason string
}

func (e *RowError) Error() string { return fmt.Sprintf("iteration %d: %s", e.Row, e.Reason) }

// Analyze evaluates a trace, which has a row for each iteration and a column for each processor.
// The success ratio is from 0 to 1, and each amount of work from 0 to 1e100. An invalid row gives a
// [*RowError]. It is not an error if the model does not converge: see [FixedPoint].
func Analyze(work [][]float64, success float64) (Analysis, error) {
	if !(success >= 0 && success <= 1) {
		return Analysis{}, fmt.Errorf("the success ratio is %v; use one from 0 to 1", success)
	}
	if err := check(work); err != nil {
		return Analysis{}, err
	}
	means := columnMeans(work)
	a := Analysis{
		Iterations: len(work), Processors: len(means),
		MaxW: meanMax(work), Floor: slices.Max(means), Correlation: correlation(work, means),
		Trace: replay(work, success),
	}
	for _, mean := range means {
		a.Total += mean
	}
	a.Model = solve(work, success, a.Floor, a.MaxW)
	return a, nil
}

func check(work [][]float64) error {
	if len(work) == 0 || len(work[0]) == 0 {
		return errors.New("the trace is empty; give it a row for each iteration and a column for each processor")
	}
	for i, row := range work {
		if len(row) != len(work[0]) {
			return &RowError{i, fmt.Sprintf("the row's length is %d, and the first row's is %d; give every processor its work, even 0", len(row), len(work[0]))}
		}
		for j, w := range row {
			if !(w >= 0 && w <= maxWork) {
				return &RowError{i, fmt.Sprintf("the work of processor %d is %v; use a number from 0 to %v", j, w, maxWork)}
			}
		}
	}
	return nil
}
