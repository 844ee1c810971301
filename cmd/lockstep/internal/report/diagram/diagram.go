// Package diagram lays out a directed graph in layers, by the method of Sugiyama, Tagawa and Toda. No
// box or label overlaps another, and arrows pass between them.
//
// A cell is what takes room in a layer: a box, a label, or the point at which an arrow crosses the layer.
// A loop is an arrow from a box to itself. Length is measured in the direction in which the layers follow
// each other, and breadth at right angles to that.
//
// The steps are: assign the boxes to layers (layers.go), order each layer so that few arrows cross
// (order.go), give the cells coordinates (align.go), and route the arrows (curve.go). All arithmetic
// is in whole pixels, so every machine finds the same layout.
package diagram

// A Point is a place in the picture, from its top left corner.
type Point struct{ X, Y int }

// A Size is the room that something takes.
type Size struct{ Width, Height int }

// A Graph is a set of boxes, and arrows between them.
type Graph struct {
	Boxes []Size
	// Arrows are in order of importance: the arrow that closes a cycle is the one that is drawn backwards.
	// A box may have one arrow to itself.
	Arrows []Arrow
}

// An Arrow joins two boxes, which it names by their indices.
type Arrow struct {
	From, To int
	Label    Size // zero if it has none
}

// Outside is the To of an arrow that ends at its own label.
const Outside = -1

// A Layout says where the parts of a graph go.
type Layout struct {
	Size
	Boxes  []Point // their centres
	Labels []Point // by arrow: their centres
	// Curves holds each arrow as a chain of cubic Bézier segments: a start point, and then two control
	// points and an end point for each segment.
	Curves [][]Point
}

// Arrange lays g out from left to right, if that fits in width or is the narrower of the two ways.
// Otherwise it lays g out from top to bottom.
func Arrange(g Graph, width int) Layout {
	across := arrange(g, false)
	if across.Width <= width {
		return across
	}
	if down := arrange(g, true); down.Width < across.Width {
		return down
	}
	return across
}

func arrange(g Graph, down bool) Layout {
	lg := newLayeredGraph(g, down)
	lg.reduceCrossings()
	lg.align()
	return lg.layout()
}
