package unification

import (
	"fmt"
	"slices"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/cmd/lockstep/internal/study"
	"github.com/lockstep/lockstep/internal/benchmark/measure"
)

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

// fastest returns each point with its lowest times.
func fastest(s *study.Study) (best []Point, _ error) {
	all := experiments()
	for pass := range passes {
		var points []Point
		for i, e := range all {
			s.Tell(fmt.Sprintf("%-7s size %4d, %3d lanes", e.Dist, e.Size, e.Lanes), pass*len(all)+i, passes*len(all))
			more, err := experiment(e, s.Seed)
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
func experiment(e Point, seed uint64) (points []Point, _ error) {
	queues := slices.DeleteFunc(calendar.Names(), func(q string) bool { return !slices.Contains(structures, q) })
	results, err := measure.Plan{
		Queues: queues, Sizes: []int{e.Size}, Lanes: e.Lanes, Holds: e.Holds, Dist: e.Dist, Seed: seed, Baselines: true, Passes: passes,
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
