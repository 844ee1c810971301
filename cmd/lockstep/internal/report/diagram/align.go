package diagram

import (
	"math"
	"slices"
)

const cellGap = 16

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
	for range 3 { // one arrow makes room for the next
		for _, chain := range s.chains {
			if len(chain) > 3 {
				s.straighten(chain[1 : len(chain)-1])
			}
		}
	}
}

// pack puts the cells of a layer as near to where they wish to be as their order and
// breadths allow. Cells that would overlap form a block, which takes their mean wish.
func pack(layer []*cell, wish func(*cell) int) {
	type block struct{ sum, count int }
	var blocks []block
	offsets := make([]int, len(layer))
	for i, c := range layer {
		if i > 0 {
			offsets[i] = offsets[i-1] + distance(layer[i-1], c)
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

// distance is the least between the centres of two cells that follow each other.
func distance(a, b *cell) int { return (a.breadth+b.breadth)/2 + a.loop + cellGap }

// straighten puts as many of an arrow's cells in line as the cells beside them allow.
func (s *stack) straighten(cells []*cell) {
	for len(cells) > 0 {
		low, high, n := math.MinInt, math.MaxInt, 0
		for ; n < len(cells); n++ {
			l, h := s.room(cells[n])
			if n > 0 && max(low, l) > min(high, h) {
				break
			}
			low, high = max(low, l), min(high, h)
		}
		at := min(max(centre(cells[0], cells[:n]), low), high)
		for _, c := range cells[:n] {
			c.at = at
		}
		cells = cells[n:]
	}
}

// room returns how far a cell can move by itself.
func (s *stack) room(c *cell) (low, high int) {
	layer := s.layers[c.layer]
	low, high = math.MinInt, math.MaxInt
	i := slices.Index(layer, c)
	if i > 0 {
		low = layer[i-1].at + distance(layer[i-1], c)
	}
	if i+1 < len(layer) {
		high = layer[i+1].at - distance(c, layer[i+1])
	}
	return low, high
}
