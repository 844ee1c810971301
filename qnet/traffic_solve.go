package qnet

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

const (
	// maxDirect is the most nodes of a component whose equations are solved as a dense system. Only changes
	// of class can make a component larger.
	maxDirect = MaxStations
	// maxIterationWork bounds the multiplications of the iteration for a larger component.
	maxIterationWork = 3e8
)

// A subsystem holds the traffic equations x = b + Px of one component, whose nodes it numbers from 0.
type subsystem struct {
	feeders [][]weightedNode // the rows of P, without its diagonal
	moving  []float64        // 1 minus the diagonal of P
	leaving []float64        // the probability of going from a node out of the component
}

type weightedNode struct {
	index int
	p     float64
}

// solve solves the traffic equations of a component that has a way out. Each element of visits is a
// right-hand side, by node: it holds the visits that come from outside the component. The function replaces
// them with all visits, and adds those that they cause in later components. It reports whether the
// solutions have converged.
func (m *routingMatrix) solve(component []int, visits [][]float64) bool {
	position := make(map[int]int, len(component))
	for i, n := range component {
		position[n] = i
	}
	s := subsystem{make([][]weightedNode, len(component)), make([]float64, len(component)), make([]float64, len(component))}
	onward := make([][]weightedNode, len(component)) // to the nodes of later components
	x := mat.NewDense(len(visits), len(component), nil)
	for i, n := range component {
		s.moving[i], s.leaving[i] = 1, 1
		for k, to := range m.rows[n].to {
			p := m.rows[n].p[k]
			switch j, inside := position[to]; {
			case !inside:
				onward[i] = append(onward[i], weightedNode{to, p})
			case j == i:
				s.moving[i], s.leaving[i] = s.moving[i]-p, s.leaving[i]-p
			default:
				s.feeders[j], s.leaving[i] = append(s.feeders[j], weightedNode{i, p}), s.leaving[i]-p
			}
		}
		for side, v := range visits {
			x.Set(side, i, v[n])
		}
	}
	converged := true
	if len(component) <= maxDirect {
		s.solveDirectly(x)
	} else {
		for side := range visits {
			converged = s.iterate(x.RawRowView(side), maxIterationWork/float64(len(visits))) && converged
		}
	}
	for side, v := range visits {
		for i, n := range component {
			if v[n] = x.At(side, i); !(v[n] > 0) { // through rounding
				v[n] = 0
			}
			for _, next := range onward[i] {
				v[next.index] += v[n] * next.p
			}
		}
	}
	return converged
}

// solveDirectly replaces each row of x, which is a right-hand side, with its solution.
func (s *subsystem) solveDirectly(x *mat.Dense) {
	a := mat.NewDense(len(s.moving), len(s.moving), nil)
	for i, feeders := range s.feeders {
		a.Set(i, i, s.moving[i])
		for _, from := range feeders {
			a.Set(i, from.index, a.At(i, from.index)-from.p)
		}
	}
	var solution mat.Dense
	_ = solution.Solve(a, x.T()) // the component has a way out, so the matrix is at worst ill-conditioned
	x.Copy(solution.T())
}

// iterate replaces the right-hand side x with its solution by the Gauss-Seidel method, and reports whether
// that converged within the given work. After each sweep it scales x so that as many customers leave the
// component as enter it. Without that, the sweeps would be as many as a customer's rounds.
func (s *subsystem) iterate(x []float64, work float64) bool {
	const tolerance = 1e-13
	b, previous := append([]float64(nil), x...), make([]float64, len(x))
	entering := sumOf(b)
	for work > 0 {
		copy(previous, x)
		leaving := 0.0
		for i, feeders := range s.feeders {
			arriving := b[i]
			for _, from := range feeders {
				arriving += x[from.index] * from.p
			}
			x[i] = arriving / max(s.moving[i], tolerance)
			leaving += x[i] * max(s.leaving[i], 0)
			work -= float64(len(feeders) + 3)
		}
		scale, change := 1.0, 0.0
		if leaving > 0 {
			scale = entering / leaving
		}
		for i := range x {
			// The mean with the previous sweep keeps the iteration from oscillating in a periodic network.
			x[i] = (x[i]*scale + previous[i]) / 2
			change += math.Abs(x[i] - previous[i])
		}
		if change <= tolerance*sumOf(x) {
			return true
		}
	}
	return false
}
