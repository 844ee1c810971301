package diagram

import (
	"cmp"
	"math"
	"slices"
)

// sweeps is the number of passes over the layers that ordering makes.
const sweeps = 12

// reduceCrossings orders each layer so that few arrows cross, by the barycentre heuristic: it sorts
// the cells by the mean position of their neighbours, forwards and backwards in turn, and keeps the
// best order that it sees.
func (lg *layeredGraph) reduceCrossings() {
	for _, layer := range lg.layers {
		spaceEvenly(layer)
	}
	best, fewest := make([][]*cell, len(lg.layers)), math.MaxInt
	for pass := range sweeps {
		lg.sweep(pass%2 == 0, func(layer []*cell, neighbours func(*cell) []*cell) {
			for _, c := range layer {
				c.at = centre(c, neighbours(c))
			}
			slices.SortStableFunc(layer, func(a, b *cell) int { return cmp.Compare(a.at, b.at) })
			spaceEvenly(layer)
		})
		if n := lg.crossings(); n < fewest {
			fewest = n
			for i, layer := range lg.layers {
				best[i] = slices.Clone(layer)
			}
		}
	}
	lg.layers = best
}

// sweep visits the layers in turn. It gives visit a function that returns a cell's neighbours in the
// layer that was visited just before.
func (lg *layeredGraph) sweep(forwards bool, visit func(layer []*cell, neighbours func(*cell) []*cell)) {
	for i := range lg.layers {
		if forwards {
			visit(lg.layers[i], func(c *cell) []*cell { return c.before })
		} else {
			visit(lg.layers[len(lg.layers)-1-i], func(c *cell) []*cell { return c.after })
		}
	}
}

// spaceEvenly spreads the cells of a layer evenly over a range that is the same for all layers.
func spaceEvenly(layer []*cell) {
	for i, c := range layer {
		c.at = (2*i + 1) * (1 << 15) / len(layer)
	}
}

// centre returns the mean position of the neighbours, or the position of c if there are none.
func centre(c *cell, neighbours []*cell) int {
	if len(neighbours) == 0 {
		return c.at
	}
	sum := 0
	for _, n := range neighbours {
		sum += n.at
	}
	return sum / len(neighbours)
}

// crossings counts the pairs of arrows that cross.
func (lg *layeredGraph) crossings() (n int) {
	for _, layer := range lg.layers {
		var ends []int // of the arrows from earlier cells, in rising order
		for _, c := range layer {
			for _, next := range c.after {
				i, _ := slices.BinarySearch(ends, next.at+1)
				n += len(ends) - i
			}
			for _, next := range c.after {
				i, _ := slices.BinarySearch(ends, next.at)
				ends = slices.Insert(ends, i, next.at)
			}
		}
	}
	return n
}
