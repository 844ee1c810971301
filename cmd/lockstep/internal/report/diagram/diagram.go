// Package diagram lays out a directed graph in layers, after Sugiyama, Tagawa and
// Toda. No box or label overlaps another, and arrows pass between them.
//
// It reckons in whole pixels, so every machine finds the same layout.
package diagram

// A Point is a place in the picture, from its top left corner.
type Point struct{ X, Y int }

// A Size is the room that something takes.
type Size struct{ Width, Height int }

// A Graph is some boxes, and arrows between them.
type Graph struct {
	Boxes []Size
	// Arrows come in order of importance: of a cycle, the last one points backwards.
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
	// Curves has each arrow as cubic Bézier curves: a start, and then two control
	// points and an end for each.
	Curves [][]Point
}

// Arrange lays a graph out from left to right if that fits a width, or is the
// narrower way, and otherwise from top to bottom.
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
	s := newStack(g, down)
	s.untangle()
	s.align()
	return s.layout()
}
