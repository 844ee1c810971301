package diagram

import (
	"cmp"
	"math"
	"slices"
)

const margin = 6

// A band is the range that a layer covers in the direction of length.
type band struct{ start, end int }

func (b band) middle() int { return (b.start + b.end) / 2 }

// bands returns the band of each layer. It leaves more room between two layers if arrows go far
// sideways there.
func (lg *layeredGraph) bands() []band {
	bands, start := make([]band, len(lg.layers)), margin
	for i, layer := range lg.layers {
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

// point converts a position along the length and across the breadth into x and y.
func (lg *layeredGraph) point(along, across int) Point {
	if lg.down {
		return Point{across, along}
	}
	return Point{along, across}
}

// shift moves all cells sideways so that the outermost is at the margin, and returns the picture's
// breadth.
func (lg *layeredGraph) shift() int {
	cells := slices.Concat(lg.layers...)
	low, high := math.MaxInt, math.MinInt
	for _, c := range cells {
		low, high = min(low, c.at-c.breadth/2), max(high, c.at+c.breadth/2+c.loopBreadth)
	}
	for _, c := range cells {
		c.at += margin - low
	}
	return high - low + 2*margin
}

// layout shifts the aligned cells to the margin, and returns the coordinates of the boxes, labels and
// arrows.
func (lg *layeredGraph) layout() (l Layout) {
	if len(lg.boxes) == 0 {
		return l
	}
	bands := lg.bands()
	corner := lg.point(bands[len(bands)-1].end+margin, lg.shift())
	l.Size = Size{corner.X, corner.Y}
	for _, c := range lg.boxes {
		l.Boxes = append(l.Boxes, lg.point(bands[c.layer].middle(), c.at))
	}
	for i, a := range lg.Arrows {
		from, label := lg.boxes[a.From], lg.labels[i]
		if a.To == a.From {
			along, side := bands[from.layer].middle(), from.at+from.breadth/2
			l.Labels = append(l.Labels, lg.point(along, side+(loopReach+from.loopBreadth)/2))
			l.Curves = append(l.Curves, []Point{
				lg.point(along+10, side), lg.point(along+22, side+loopReach+4), lg.point(along-22, side+loopReach+4), lg.point(along-10, side),
			})
			continue
		}
		curve := lg.curve(lg.chains[i], bands)
		if lg.chains[i][0] != from {
			slices.Reverse(curve)
		}
		l.Labels, l.Curves = append(l.Labels, lg.point(bands[label.layer].middle(), label.at)), append(l.Curves, curve)
	}
	return l
}

// curve returns the points of an arrow in the form of [Layout.Curves], given its cells in the order of
// the layers. The arrow runs straight through each layer, and bends only in the gaps between layers.
func (lg *layeredGraph) curve(chain []*cell, bands []band) []Point {
	first, last := chain[0], chain[len(chain)-1]
	along, across := bands[first.layer].middle()+first.length/2, port(first, first.after, chain[1])
	points := []Point{lg.point(along, across)}
	straight := func(to int) {
		if to > along {
			points = append(points, lg.point(along, across), lg.point(to, across), lg.point(to, across))
			along = to
		}
	}
	// A layer of no length has nothing that the arrow must avoid.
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
			points = append(points, lg.point(middle, across), lg.point(middle, at), lg.point(end, at))
			along, across = end, at
		}
	}
	straight(bands[last.layer].middle() - last.length/2)
	return points
}

// arrowHead is the length that stays straight at each end, for the head to sit on.
const arrowHead = 6

// port returns the position at which the arrow between box and neighbour meets the box. The arrows on
// one side of a box are spread over that side, in the order of their other ends.
func port(box *cell, neighbours []*cell, neighbour *cell) int {
	sorted := slices.SortedFunc(slices.Values(neighbours), func(a, b *cell) int { return cmp.Compare(a.at, b.at) })
	spread := min(14*(len(sorted)-1), max(0, box.breadth-20))
	return box.at - spread/2 + spread*slices.Index(sorted, neighbour)/max(1, len(sorted)-1)
}
