package diagram

import (
	"cmp"
	"math"
	"slices"
)

const (
	sweeps  = 12
	cellGap = 16
)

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

// align moves each cell towards its neighbours, so that arrows run straight.
func (s *stack) align() {
	for _, layer := range s.layers {
		pack(layer, func(*cell) int { return 0 })
	}
	for sweep := range 4 * sweeps {
		s.sweep(sweep%2 == 0, func(layer []*cell, _ func(*cell) []*cell) {
			pack(layer, func(c *cell) int { return centre(c, slices.Concat(c.before, c.after)) })
		})
	}
	s.sweep(true, func(layer []*cell, neighbours func(*cell) []*cell) {
		pack(layer, func(c *cell) int { // a slight bend looks like a mistake
			if n := neighbours(c); len(n) == 1 && max(n[0].at-c.at, c.at-n[0].at) < cellGap {
				return n[0].at
			}
			return c.at
		})
	})
}

// pack puts the cells of a layer as near to where they wish to be as their order and
// breadths allow. Cells that would overlap form a block, which takes their mean wish.
func pack(layer []*cell, wish func(*cell) int) {
	type block struct{ sum, count int }
	var blocks []block
	offsets := make([]int, len(layer))
	for i, c := range layer {
		if i > 0 {
			offsets[i] = offsets[i-1] + (layer[i-1].breadth+c.breadth)/2 + layer[i-1].loop + cellGap
		}
		b := block{wish(c) - offsets[i], 1}
		for n := len(blocks) - 1; n >= 0 && blocks[n].sum/blocks[n].count > b.sum/b.count; n-- {
			b, blocks = block{b.sum + blocks[n].sum, b.count + blocks[n].count}, blocks[:n]
		}
		blocks = append(blocks, b)
	}
	i := 0
	for _, b := range blocks {
		for range b.count {
			layer[i].at = b.sum/b.count + offsets[i]
			i++
		}
	}
}
