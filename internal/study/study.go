// Package study reruns the experiments of Chuang, Rego and Mathur, "An
// Application of Program Unification to Priority Queue Vectorization", and writes
// their results as a table and as plots.
package study

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/hold"
	"github.com/lockstep/lockstep/internal/measure"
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

// A Study is a set of experiments and where their results go.
type Study struct {
	Dir  string
	Seed uint64
	ISA  string // for the record
	// Progress, unless it is nil, is told how far the study has got, from 0 to 1.
	Progress func(subject string, done float64)
}

// Prepare makes the directory, and finds out before any timing whether it can be written.
func (s Study) Prepare() error {
	if err := os.MkdirAll(s.Dir, 0o777); err != nil {
		return err
	}
	probe, err := os.CreateTemp(s.Dir, ".probe")
	if err != nil {
		return err
	}
	defer os.Remove(probe.Name()) //nolint:errcheck // an empty file does no harm
	return probe.Close()
}

// Run does the experiments and writes the files, whose paths it returns.
func (s Study) Run() (points []Point, files []string, err error) {
	if points, err = s.measure(); err != nil {
		return nil, nil, err
	}
	write := func(name string, render func([]Point, string) ([]byte, error)) error {
		files = append(files, filepath.Join(s.Dir, name))
		text, err := render(points, s.ISA)
		if err != nil {
			return err
		}
		return os.WriteFile(files[len(files)-1], text, 0o666)
	}
	err = write("results.csv", table)
	for _, c := range charts() {
		err = errors.Join(err, write(c.file(), c.svg))
	}
	return points, files, err
}

// experiments returns a point for each, with only its settings.
func experiments() (all []Point) {
	for _, dist := range dists {
		add := func(axis Axis, size, width int) {
			all = append(all, Point{axis, dist, width, max(1, Paper.Holds/width), measure.Result{Size: size}})
		}
		for _, size := range Paper.Sizes {
			add(Size, size, Paper.FixedWidth)
		}
		for _, width := range Paper.Widths {
			add(Width, Paper.FixedSize, width)
		}
	}
	return all
}

// passes is how often a study goes through its experiments. Another program can
// slow the machine for seconds, but seldom at the same point of every pass.
const passes = 4

func (s Study) measure() (best []Point, _ error) {
	all := experiments()
	for pass := range passes {
		var points []Point
		for i, e := range all {
			if s.Progress != nil {
				s.Progress(fmt.Sprintf("%-7s size %4d, %3d lanes", e.Dist, e.Size, e.Lanes), float64(pass*len(all)+i)/float64(passes*len(all)))
			}
			more, err := s.experiment(e)
			if err != nil {
				return nil, err
			}
			points = append(points, more...)
		}
		for i, earlier := range best {
			points[i].keepFaster(earlier)
		}
		best = points
	}
	return best, nil
}

// experiment returns each structure's point for the settings of e.
func (s Study) experiment(e Point) (points []Point, _ error) {
	queues := slices.DeleteFunc(calendar.Names(), func(q string) bool { return !slices.Contains(structures, q) })
	results, err := measure.Plan{
		Queues: queues, Sizes: []int{e.Size}, Lanes: e.Lanes, Holds: e.Holds, Dist: e.Dist, Seed: s.Seed, Baselines: true, Passes: passes,
	}.Run()
	for _, e.Result = range results {
		if e.Checksum != results[0].Checksum {
			return nil, fmt.Errorf("%s and %s disagree at size %d in %d lanes", e.Queue, results[0].Queue, e.Size, e.Lanes)
		}
		points = append(points, e)
	}
	return points, err
}

func (p *Point) keepFaster(other Point) {
	p.NsPerHold = min(p.NsPerHold, other.NsPerHold)
	for i, b := range other.Baselines {
		p.Baselines[i].Ns = min(p.Baselines[i].Ns, b.Ns)
	}
}
