package diagram

import (
	"cmp"
	"math"
	"slices"
)

const sweeps = 12

// untangle orders each layer so that few arrows cross. It sorts by the mean place of
// the neighbours, forwards and backwards in turn, and keeps the best order it sees.
func (s *stack) untangle() {
	for _, layer := range s.layers {
		number(layer)
	}
	best, fewest := make([][]*cell, len(s.layers)), math.MaxInt
	for sweep := range sweeps {
		s.sweep(sweep%2 == 0, func(layer []*cell, neighbours func(*cell) []*cell) {
			for _, c := range layer {
				c.at = centre(c, neighbours(c))
			}
			slices.SortStableFunc(layer, func(a, b *cell) int { return cmp.Compare(a.at, b.at) })
			number(layer)
		})
		if n := s.crossings(); n < fewest {
			fewest = n
			for i, layer := range s.layers {
				best[i] = slices.Clone(layer)
			}
		}
	}
	s.layers = best
}

// sweep visits the layers in turn, with the way to a cell's neighbours in the one before.
func (s *stack) sweep(forwards bool, visit func(layer []*cell, neighbours func(*cell) []*cell)) {
	for i := range s.layers {
		if forwards {
			visit(s.layers[i], func(c *cell) []*cell { return c.before })
		} else {
			visit(s.layers[len(s.layers)-1-i], func(c *cell) []*cell { return c.after })
		}
	}
}

// number spreads a layer evenly over a range that is the same for all layers.
func number(layer []*cell) {
	for i, c := range layer {
		c.at = (2*i + 1) * (1 << 15) / len(layer)
	}
}

// centre returns the mean place of some neighbours, or without any the cell's own.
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

func (s *stack) crossings() (n int) {
	for _, layer := range s.layers {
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
