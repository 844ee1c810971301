package unification

import (
	"fmt"
	"slices"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/cmd/lockstep/internal/study"
	"github.com/lockstep/lockstep/internal/benchmark/measure"
	"github.com/lockstep/lockstep/internal/system/clock"
)

// experiments returns the settings of every experiment, each as a Point without a queue or
// times.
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

// timeExperiments returns a point for each structure in each experiment. Every time in a
// point is the lowest of all passes.
func timeExperiments(s *study.Study) (points []Point, _ error) {
	type timingKey struct {
		point    int    // the index in points, which is the same in every pass
		baseline string // the baseline's name, or empty for the structure in lanes
	}
	lowest, all := clock.LowestByKey[timingKey]{}, experiments()
	for pass := range passes {
		points = nil // only lowest carries over from the previous pass
		for i, e := range all {
			s.ReportProgress(fmt.Sprintf("%-7s size %4d, %3d lanes", e.Dist, e.Size, e.Lanes), pass*len(all)+i, passes*len(all))
			more, err := runExperiment(e, s.Seed)
			if err != nil {
				return nil, err
			}
			points = append(points, more...)
		}
		for i, p := range points {
			points[i].NsPerHold = lowest.Record(timingKey{point: i}, p.NsPerHold)
			for j, b := range p.Baselines {
				p.Baselines[j].Ns = lowest.Record(timingKey{i, b.Name}, b.Ns) // p shares this slice with points[i]
			}
		}
	}
	return points, nil
}

// runExperiment times each structure once with the settings of e. It fails if their checksums
// differ.
func runExperiment(e Point, seed uint64) (points []Point, _ error) {
	// These are the structures, but in the order of calendar.Names.
	queues := slices.DeleteFunc(calendar.Names(), func(q string) bool { return !slices.Contains(structures, q) })
	results, err := measure.Plan{
		Queues: queues, Sizes: []int{e.Size}, Lanes: e.Lanes, Holds: e.Holds, Dist: e.Dist, Seed: seed, Baselines: true, RunsInBudget: passes,
	}.Run()
	for _, result := range results { // there are none after an error
		e.Result = result
		if e.Checksum != results[0].Checksum {
			return nil, fmt.Errorf("%s and %s disagree at size %d in %d lanes", e.Queue, results[0].Queue, e.Size, e.Lanes)
		}
		points = append(points, e)
	}
	return points, err
}
