package diagram

import (
	"cmp"
	"math"
	"slices"
)

const margin = 6

// A band is where a layer lies along the flow.
type band struct{ start, end int }

func (b band) middle() int { return (b.start + b.end) / 2 }

// bands leaves more room between two layers where arrows go far sideways.
func (s *stack) bands() []band {
	bands, start := make([]band, len(s.layers)), margin
	for i, layer := range s.layers {
		length, sideways := 0, 0
		for _, c := range layer {
			length = max(length, c.length, c.loopLength)
			for _, next := range c.after {
				sideways = max(sideways, next.at-c.at, c.at-next.at)
			}
		}
		bands[i] = band{start, start + length}
		start += length + min(18+sideways/2, 40+sideways/8, 110)
	}
	return bands
}

func (s *stack) point(along, across int) Point {
	if s.down {
		return Point{across, along}
	}
	return Point{along, across}
}

// shift moves the cells into the picture, and returns its breadth.
func (s *stack) shift() int {
	cells := slices.Concat(s.layers...)
	low, high := math.MaxInt, math.MinInt
	for _, c := range cells {
		low, high = min(low, c.at-c.breadth/2), max(high, c.at+c.breadth/2+c.loop)
	}
	for _, c := range cells {
		c.at += margin - low
	}
	return high - low + 2*margin
}

func (s *stack) layout() (l Layout) {
	if len(s.boxes) == 0 {
		return l
	}
	bands := s.bands()
	corner := s.point(bands[len(bands)-1].end+margin, s.shift())
	l.Size = Size{corner.X, corner.Y}
	for _, c := range s.boxes {
		l.Boxes = append(l.Boxes, s.point(bands[c.layer].middle(), c.at))
	}
	for i, a := range s.Arrows {
		from, label := s.boxes[a.From], s.labels[i]
		if a.To == a.From {
			along, side := bands[from.layer].middle(), from.at+from.breadth/2
			l.Labels = append(l.Labels, s.point(along, side+(loopReach+from.loop)/2))
			l.Curves = append(l.Curves, []Point{
				s.point(along+10, side), s.point(along+22, side+loopReach+4), s.point(along-22, side+loopReach+4), s.point(along-10, side),
			})
			continue
		}
		curve := s.curve(s.chains[i], bands)
		if s.chains[i][0] != from {
			slices.Reverse(curve)
		}
		l.Labels, l.Curves = append(l.Labels, s.point(bands[label.layer].middle(), label.at)), append(l.Curves, curve)
	}
	return l
}

// curve runs straight through each layer, and bends only in the gaps between them.
func (s *stack) curve(chain []*cell, bands []band) []Point {
	first, last := chain[0], chain[len(chain)-1]
	along, across := bands[first.layer].middle()+first.length/2, port(first, first.after, chain[1])
	points := []Point{s.point(along, across)}
	straight := func(to int) {
		if to > along {
			points = append(points, s.point(along, across), s.point(to, across), s.point(to, across))
			along = to
		}
	}
	// A layer of no length has nothing to steer round.
	stops := slices.DeleteFunc(slices.Clone(chain), func(c *cell) bool {
		return c != first && c != last && bands[c.layer].start == bands[c.layer].end
	})
	for i, c := range stops[1:] {
		at := c.at
		if c == last {
			at = port(last, last.before, chain[len(chain)-2])
		}
		if at != across {
			start, end := bands[stops[i].layer].end, bands[c.layer].start
			if i == 0 {
				start += arrowHead
			}
			if c == last {
				end -= arrowHead
			}
			straight(start)
			middle := (along + end) / 2
			points = append(points, s.point(middle, across), s.point(middle, at), s.point(end, at))
			along, across = end, at
		}
	}
	straight(bands[last.layer].middle() - last.length/2)
	return points
}

// arrowHead is the length that stays straight at each end, for the head to sit on.
const arrowHead = 6

// port returns where the arrow to one of its neighbours meets a box. The arrows of
// one side are spread over it in the order of their other ends.
func port(box *cell, neighbours []*cell, neighbour *cell) int {
	sorted := slices.SortedFunc(slices.Values(neighbours), func(a, b *cell) int { return cmp.Compare(a.at, b.at) })
	spread := min(14*(len(sorted)-1), max(0, box.breadth-20))
	return box.at - spread/2 + spread*slices.Index(sorted, neighbour)/max(1, len(sorted)-1)
}
