package diagram

import "slices"

// A stack is a graph in layers. Boxes are in the even layers and labels in the odd
// ones, and an arrow has a cell in each layer that it crosses. Length is measured
// along the flow, and breadth at right angles to it.
type stack struct {
	Graph
	down   bool
	layers [][]*cell
	boxes  []*cell
	chains [][]*cell // by arrow, in the order of the layers; nil for a loop
	labels []*cell   // by arrow
}

type cell struct {
	layer           int
	length, breadth int
	loop            int // the further breadth that a loop and its label take
	loopLength      int
	at              int // the centre, within the layer
	before, after   []*cell
}

// loopReach is how far a loop stands out from its box.
const loopReach = 26

func newStack(g Graph, down bool) *stack {
	s := &stack{Graph: g, down: down, chains: make([][]*cell, len(g.Arrows)), labels: make([]*cell, len(g.Arrows))}
	for i, rank := range ranks(g) {
		s.boxes = append(s.boxes, s.add(2*rank, g.Boxes[i]))
	}
	for i, a := range g.Arrows {
		switch from := s.boxes[a.From]; a.To {
		case a.From:
			length, breadth := s.measure(a.Label)
			from.loop, from.loopLength = loopReach+breadth, length
		case Outside:
			s.labels[i] = s.add(from.layer+1, a.Label)
			s.chains[i] = []*cell{from, s.labels[i]}
		default:
			s.chains[i], s.labels[i] = s.span(from, s.boxes[a.To], a.Label)
		}
		for j := 1; j < len(s.chains[i]); j++ {
			p, q := s.chains[i][j-1], s.chains[i][j]
			p.after, q.before = append(p.after, q), append(q.before, p)
		}
	}
	return s
}

func (s *stack) measure(size Size) (length, breadth int) {
	if s.down {
		return size.Height, size.Width
	}
	return size.Width, size.Height
}

func (s *stack) add(layer int, size Size) *cell {
	for len(s.layers) <= layer {
		s.layers = append(s.layers, nil)
	}
	c := &cell{layer: layer}
	c.length, c.breadth = s.measure(size)
	s.layers[layer] = append(s.layers[layer], c)
	return c
}

// span makes the cells between two boxes. The label is next to the arrow's start.
func (s *stack) span(from, to *cell, size Size) (chain []*cell, label *cell) {
	step := 1
	if to.layer < from.layer {
		step = -1
	}
	label = s.add(from.layer+step, size)
	chain = []*cell{from, label}
	for layer := label.layer + step; layer != to.layer; layer += step {
		chain = append(chain, s.add(layer, Size{}))
	}
	if chain = append(chain, to); step < 0 {
		slices.Reverse(chain)
	}
	return chain, label
}

// ranks numbers the boxes so that every arrow leads to a higher number, but for
// those that close a cycle, which lead to a lower one.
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
	for source := range next { // which moves up to the first box that it feeds
		if len(previous[source]) == 0 && len(next[source]) > 0 {
			rank[source] = rank[slices.MinFunc(next[source], func(a, b int) int { return rank[a] - rank[b] })] - 1
		}
	}
	return rank
}

func reaches(next [][]int, from, to int, seen []bool) bool {
	seen[from] = true
	return from == to || slices.ContainsFunc(next[from], func(box int) bool { return !seen[box] && reaches(next, box, to, seen) })
}
