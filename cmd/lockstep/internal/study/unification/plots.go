package unification

import (
	"fmt"

	"gonum.org/v1/plot/plotter"

	"github.com/lockstep/lockstep/cmd/lockstep/internal/study/chart"
	"github.com/lockstep/lockstep/hold"
)

// A figure shows the times or the speed-ups of one sweep.
type figure struct {
	speedup bool // show speed-ups over the scalar form, and not times
	axis    Axis
	dist    hold.Dist
}

// figures returns the counterparts of the paper's Figures 8 to 19, in their order.
func figures() (all []figure) {
	for _, speedup := range []bool{false, true} {
		for _, dist := range dists {
			all = append(all, figure{speedup, Size, dist}, figure{speedup, Width, dist})
		}
	}
	return all
}

func (f figure) file() string {
	quantity := "time"
	if f.speedup {
		quantity = "speedup"
	}
	return fmt.Sprintf("%s-%s-%s.svg", quantity, f.axis, f.dist)
}

func (f figure) chart(points []Point, isa string) chart.Curves {
	c := chart.Curves{X: "events in each queue", Y: "nanoseconds for one hold in one lane", LogX: true, Dashed: "scalar form"}
	what, fixed := "Time", fmt.Sprintf("%d lanes", Paper.FixedWidth)
	if f.speedup {
		what, c.Y, c.SharedDashed = "Speed-up", "times as fast as the scalar form", true
	}
	if f.axis == Width {
		c.X, fixed = "lanes", fmt.Sprintf("%d events", Paper.FixedSize)
	}
	distribution := map[hold.Dist]string{hold.Exponential: "Exponential", hold.Erlang4: "Erlang-4", hold.H2: "Hyperexponential"}[f.dist]
	c.Title = fmt.Sprintf("%s against %s: %s, %s, %s", what, f.axis, distribution, fixed, isa)
	for _, structure := range structures {
		c.Curves = append(c.Curves, f.curve(points, structure))
	}
	return c
}

// curve returns a solid line for the named structure in lanes, and a dashed one for its scalar
// form.
func (f figure) curve(points []Point, structure string) chart.Curve {
	c := chart.Curve{Name: structure}
	for _, p := range points {
		if p.Axis != f.axis || p.Dist != f.dist || p.Queue != structure {
			continue
		}
		x := float64(p.Size)
		if f.axis == Width {
			x = float64(p.Lanes)
		}
		unified, scalar := p.NsPerHold, p.Baselines[scalarFormIndex].Ns
		if f.speedup {
			unified, scalar = p.ScalarFormSpeedup(), 1
		}
		c.Solid, c.Dashed = append(c.Solid, plotter.XY{X: x, Y: unified}), append(c.Dashed, plotter.XY{X: x, Y: scalar})
	}
	return c
}
