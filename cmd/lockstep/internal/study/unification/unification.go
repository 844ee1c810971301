// Package unification reruns the experiments of Chuang, Rego and Mathur, "An
// Application of Program Unification to Priority Queue Vectorization".
//
// They time the hold model on five data structures, each in lanes and in its scalar form: the same
// structure in plain Go, for one replication. One sweep varies the size, which is the number of
// events in each lane, and the other the width, which is the number of lanes.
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

// A Design lists the sizes and widths of both sweeps.
type Design struct {
	Sizes      []int
	FixedWidth int // while the size varies
	Widths     []int
	FixedSize  int // while the width varies
	// Holds is the number of holds in all lanes together. The paper does 100 in each lane at any
	// width, but a modern branch predictor would memorize every branch of so short a run.
	Holds int
}

// Paper is the design that [Run] follows, after the paper's. Tests make it smaller.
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
	Axis           Axis
	Dist           hold.Dist
	Lanes, Holds   int // Holds is for each lane
	measure.Result     // holds the Queue and the Size, as well as the times
}

// The indices of a result's Baselines, in the order in which package measure returns them.
const (
	containerIndex = iota
	tunedIndex
	scalarFormIndex
)

// ScalarFormSpeedup returns how many times as fast the structure is in lanes as in its scalar form.
func (p Point) ScalarFormSpeedup() float64 { return p.Speedup(p.Baselines[scalarFormIndex]) }

// Run does the experiments, and writes their table and plots.
func Run(s *study.Study) ([]Point, error) {
	points, err := timeExperiments(s)
	if err != nil {
		return nil, err
	}
	err = s.WriteTable("results.csv", table(points, s.ISA))
	for _, f := range figures() {
		err = errors.Join(err, s.WritePlot(f.file(), f.chart(points, s.ISA)))
	}
	return points, err
}
