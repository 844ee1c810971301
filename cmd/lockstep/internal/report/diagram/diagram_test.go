package diagram

import (
	"image"
	"testing"

	"pgregory.net/rapid"

	"github.com/lockstep/lockstep/internal/testing/testkit"
)

func rectangle(centre Point, s Size) image.Rectangle {
	return image.Rect(centre.X-s.Width/2, centre.Y-s.Height/2, centre.X+s.Width/2, centre.Y+s.Height/2)
}

func anyGraph(t *rapid.T) (g Graph) {
	size := rapid.Custom(func(t *rapid.T) Size {
		return Size{2 * rapid.IntRange(15, 90).Draw(t, "width"), 2 * rapid.IntRange(12, 35).Draw(t, "height")}
	})
	g.Boxes = rapid.SliceOfN(size, 1, 10).Draw(t, "boxes")
	seen := map[[2]int]bool{}
	for range rapid.IntRange(0, 20).Draw(t, "arrows") {
		a := Arrow{From: rapid.IntRange(0, len(g.Boxes)-1).Draw(t, "from"), To: rapid.IntRange(Outside, len(g.Boxes)-1).Draw(t, "to")}
		if a.To == Outside || rapid.Bool().Draw(t, "labelled") {
			a.Label = size.Draw(t, "label")
		}
		if key := [2]int{a.From, a.To}; !seen[key] {
			g.Arrows, seen[key] = append(g.Arrows, a), true
		}
	}
	return g
}

func TestNothingOverlapsAndArrowsMeetTheirBoxes(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		g := anyGraph(t)
		l := arrange(g, rapid.Bool().Draw(t, "down"))
		var all []image.Rectangle
		for i, size := range g.Boxes {
			all = append(all, rectangle(l.Boxes[i], size))
		}
		for i, a := range g.Arrows {
			all = append(all, rectangle(l.Labels[i], a.Label))
			target, curve := all[len(all)-1], l.Curves[i]
			if a.To != Outside {
				target = all[a.To]
			}
			touches := func(p Point, r image.Rectangle) bool {
				return image.Point(p).In(r.Inset(-1)) && !image.Point(p).In(r.Inset(1))
			}
			if len(curve)%3 != 1 || !touches(curve[0], all[a.From]) || !touches(curve[len(curve)-1], target) {
				t.Fatalf("the curve %v does not lead from %v to %v", curve, all[a.From], target)
			}
		}
		for i, r := range all {
			if !r.In(image.Rect(0, 0, l.Width, l.Height)) {
				t.Fatalf("%v is outside a picture of %v", r, l.Size)
			}
			for _, other := range all[:i] {
				if r.Overlaps(other) {
					t.Fatalf("%v overlaps %v", r, other)
				}
			}
		}
	})
}

func TestALongChainRunsDown(t *testing.T) {
	g := Graph{Boxes: []Size{{80, 40}, {80, 40}, {80, 40}}, Arrows: []Arrow{{From: 0, To: 1}, {From: 1, To: 2}}}
	if b := Arrange(g, 1000).Boxes; b[0].Y != b[2].Y || b[0].X >= b[2].X {
		t.Errorf("with room, the boxes are at %v", b)
	}
	if b := Arrange(g, 200).Boxes; b[0].X != b[2].X || b[0].Y >= b[2].Y {
		t.Errorf("without room, the boxes are at %v", b)
	}
}
