package diagram

import (
	"math"
	"slices"
)

// cellGap is the space between two cells of a layer, in pixels.
const cellGap = 16

// align moves each cell towards its neighbours, so that arrows run straight.
func (lg *layeredGraph) align() {
	for _, layer := range lg.layers {
		pack(layer, func(*cell) int { return 0 })
	}
	for pass := range 4 * sweeps {
		lg.sweep(pass%2 == 0, func(layer []*cell, _ func(*cell) []*cell) {
			pack(layer, func(c *cell) int { return centre(c, slices.Concat(c.before, c.after)) })
		})
	}
	lg.sweep(true, func(layer []*cell, neighbours func(*cell) []*cell) {
		pack(layer, func(c *cell) int { // a slight bend looks like a mistake
			if n := neighbours(c); len(n) == 1 && max(n[0].at-c.at, c.at-n[0].at) < cellGap {
				return n[0].at
			}
			return c.at
		})
	})
	for range 3 { // straightening one arrow may make room for another
		for _, chain := range lg.chains {
			if len(chain) > 3 {
				lg.straighten(chain[1 : len(chain)-1])
			}
		}
	}
}

// pack puts each cell of a layer as near to its target position as the cells' order and breadths allow.
// Cells that would overlap form a cluster, which is placed at the mean of their targets. This is
// isotonic regression by pooling adjacent violators.
func pack(layer []*cell, target func(*cell) int) {
	type cluster struct{ sum, count int }
	var clusters []cluster
	offsets := make([]int, len(layer)) // from the first cell, if all were packed tight
	for i, c := range layer {
		if i > 0 {
			offsets[i] = offsets[i-1] + distance(layer[i-1], c)
		}
		b := cluster{target(c) - offsets[i], 1}
		for n := len(clusters) - 1; n >= 0 && clusters[n].sum/clusters[n].count > b.sum/b.count; n-- {
			b, clusters = cluster{b.sum + clusters[n].sum, b.count + clusters[n].count}, clusters[:n]
		}
		clusters = append(clusters, b)
	}
	i := 0
	for _, b := range clusters {
		for range b.count {
			layer[i].at = b.sum/b.count + offsets[i]
			i++
		}
	}
}

// distance returns the minimum distance between the centres of a and of b, which follows it in a
// layer.
func distance(a, b *cell) int { return (a.breadth+b.breadth)/2 + a.loopBreadth + cellGap }

// straighten puts as many of an arrow's cells in line as the cells beside them allow.
func (lg *layeredGraph) straighten(cells []*cell) {
	for len(cells) > 0 {
		low, high, n := math.MinInt, math.MaxInt, 0
		for ; n < len(cells); n++ {
			l, h := lg.room(cells[n])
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

// room returns the range of positions that c can take without moving another cell.
func (lg *layeredGraph) room(c *cell) (low, high int) {
	layer := lg.layers[c.layer]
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
