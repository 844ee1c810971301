// Package unification reruns the experiments of Chuang, Rego and Mathur, "An
// Application of Program Unification to Priority Queue Vectorization".
package unification

import (
	"errors"

	"github.com/lockstep/lockstep/cmd/lockstep/internal/study"
	"github.com/lockstep/lockstep/hold"
	"github.com/lockstep/lockstep/internal/benchmark/measure"
)

// An Axis is what a sweep varies.
type Axis string

// The paper's two sweeps.
const (
	Size  Axis = "size"
	Width Axis = "width"
)

// A Design is the points of both sweeps.
type Design struct {
	Sizes      []int
	FixedWidth int // while the size varies
	Widths     []int
	FixedSize  int
	// Holds is for all lanes together. The paper has 100 in each of any number of
	// lanes, but today's CPUs would learn every branch of so few by heart.
	Holds int
}

// Paper is the design that a study follows. Tests make it smaller.
var Paper = Design{
	Sizes: []int{1, 2, 5, 10, 20, 50, 100, 200, 300, 500, 1000}, FixedWidth: 500,
	Widths: []int{1, 2, 4, 8, 9, 16, 32, 64, 100, 200, 300, 500}, FixedSize: 100,
	Holds: 500 * 100,
}

var (
	structures = []string{"orderedlist", "binaryheap", "skew", "splay", "skiplist"}
	dists      = []hold.Dist{hold.Exponential, hold.Erlang4, hold.H2}
)

// A Point is one structure's result in one experiment.
type Point struct {
	Axis         Axis
	Dist         hold.Dist
	Lanes, Holds int
	measure.Result
}

// The baselines of a result, in the order that package measure has them.
const (
	container = iota
	tuned
	own
)

// OwnSpeedup returns how many times as fast as its scalar form the structure is.
func (p Point) OwnSpeedup() float64 { return p.Speedup(p.Baselines[own]) }

// Run does the experiments, and writes their table and plots.
func Run(s *study.Study) ([]Point, error) {
	points, err := fastest(s)
	if err != nil {
		return nil, err
	}
	err = s.WriteTable("results.csv", table(points, s.ISA))
	for _, f := range figures() {
		err = errors.Join(err, s.WritePlot(f.file(), f.chart(points, s.ISA)))
	}
	return points, err
}
