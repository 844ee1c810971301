package diagram

import "slices"

// A layeredGraph is a graph whose parts are assigned to layers. Boxes are in the even layers and labels in the
// odd ones, and an arrow has a cell in each layer that it crosses. Length is measured in the direction in which
// the layers follow each other, and breadth at right angles to that.
type layeredGraph struct {
	Graph
	down   bool // the layers go from top to bottom, and not from left to right
	layers [][]*cell
	boxes  []*cell
	chains [][]*cell // the cells of each arrow, in the order of the layers; nil for a loop
	labels []*cell   // by arrow; nil for a loop
}

// A cell is a box, a label, or the point at which an arrow crosses a layer.
type cell struct {
	layer           int
	length, breadth int
	loopBreadth     int     // the extra breadth that the box's loop and its label take
	loopLength      int     // the length of the loop's label
	at              int     // its place in the layer: only a sort key until [layeredGraph.align] has run, and then its centre in pixels
	before, after   []*cell // its neighbours along arrows, in the previous and the next layer
}

// loopReach is how far a loop stands out from its box.
const loopReach = 26

func newLayeredGraph(g Graph, down bool) *layeredGraph {
	lg := &layeredGraph{Graph: g, down: down, chains: make([][]*cell, len(g.Arrows)), labels: make([]*cell, len(g.Arrows))}
	for i, rank := range ranks(g) {
		lg.boxes = append(lg.boxes, lg.add(2*rank, g.Boxes[i]))
	}
	for i, a := range g.Arrows {
		switch from := lg.boxes[a.From]; a.To {
		case a.From:
			length, breadth := lg.measure(a.Label)
			from.loopBreadth, from.loopLength = loopReach+breadth, length
		case Outside:
			lg.labels[i] = lg.add(from.layer+1, a.Label)
			lg.chains[i] = []*cell{from, lg.labels[i]}
		default:
			lg.chains[i], lg.labels[i] = lg.addChain(from, lg.boxes[a.To], a.Label)
		}
		for j := 1; j < len(lg.chains[i]); j++ {
			p, q := lg.chains[i][j-1], lg.chains[i][j]
			p.after, q.before = append(p.after, q), append(q.before, p)
		}
	}
	return lg
}

func (lg *layeredGraph) measure(size Size) (length, breadth int) {
	if lg.down {
		return size.Height, size.Width
	}
	return size.Width, size.Height
}

// add appends a new cell to a layer, which it creates if necessary.
func (lg *layeredGraph) add(layer int, size Size) *cell {
	for len(lg.layers) <= layer {
		lg.layers = append(lg.layers, nil)
	}
	c := &cell{layer: layer}
	c.length, c.breadth = lg.measure(size)
	lg.layers[layer] = append(lg.layers[layer], c)
	return c
}

// addChain adds the cells of an arrow between two boxes, and returns them in the order of the layers.
// The label, of the given size, is next to the arrow's start.
func (lg *layeredGraph) addChain(from, to *cell, size Size) (chain []*cell, label *cell) {
	step := 1
	if to.layer < from.layer {
		step = -1
	}
	label = lg.add(from.layer+step, size)
	chain = []*cell{from, label}
	for layer := label.layer + step; layer != to.layer; layer += step {
		chain = append(chain, lg.add(layer, Size{}))
	}
	chain = append(chain, to)
	if step < 0 {
		slices.Reverse(chain)
	}
	return chain, label
}

// ranks numbers the boxes so that every arrow leads to a higher rank, except an arrow that closes a
// cycle, which leads to a lower one.
func ranks(g Graph) []int {
	next, previous := make([][]int, len(g.Boxes)), make([][]int, len(g.Boxes))
	for _, a := range g.Arrows {
		from, to := a.From, a.To
		if to == Outside || to == from {
			continue
		}
		if reaches(next, to, from, make([]bool, len(next))) {
			from, to = to, from
		}
		next[from], previous[to] = append(next[from], to), append(previous[to], from)
	}
	rank := make([]int, len(g.Boxes))
	for changed := true; changed; {
		changed = false
		for from := range next {
			for _, to := range next[from] {
				if rank[to] <= rank[from] {
					rank[to], changed = rank[from]+1, true
				}
			}
		}
	}
	// A box without incoming arrows moves to the rank just before its nearest successor.
	for source := range next {
		if len(previous[source]) == 0 && len(next[source]) > 0 {
			rank[source] = rank[slices.MinFunc(next[source], func(a, b int) int { return rank[a] - rank[b] })] - 1
		}
	}
	return rank
}

// reaches reports whether there is a path between two boxes, given the successors of each box in next.
func reaches(next [][]int, from, to int, seen []bool) bool {
	seen[from] = true
	return from == to || slices.ContainsFunc(next[from], func(box int) bool { return !seen[box] && reaches(next, box, to, seen) })
}
