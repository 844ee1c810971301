package report

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/lockstep/lockstep/internal/text/columns"
)

// A drawing is an SVG picture. The template draws its paths, then its boxes, then its texts. The style
// sheet says how each CSS class looks.
type drawing struct {
	Title         string // for screen readers
	Width, Height int
	Paths         []path
	Boxes         []box
	Texts         []text
}

// A path is an SVG path: its CSS class, its drawing commands, and its tooltip.
type path struct{ Class, Data, Tip string }

type box struct {
	Class, Tip                  string
	X, Y, Width, Height, Radius float64
}

// A text is a line of text, whose vertical middle is at Y.
type text struct {
	Class, Text string
	X, Y        float64
}

// MinWidth is the width below which the text would be too small to read.
func (d *drawing) MinWidth() int { return d.Width * 3 / 4 }

// Oversize reports whether the drawing is wider than the page even at its MinWidth.
func (d *drawing) Oversize() bool { return d.MinWidth() > pageWidth }

func (d *drawing) line(class string, x1, y1, x2, y2 float64) {
	d.Paths = append(d.Paths, path{Class: class, Data: fmt.Sprintf("M%v %vL%v %v", x1, y1, x2, y2)})
}

func (d *drawing) write(class string, x, y float64, words string) {
	d.Texts = append(d.Texts, text{class, words, x, y})
}

// textWidth returns an upper bound on the width of a text in pixels, in the usual fonts at the 12
// pixels that the style sheet sets.
func textWidth(words string) int {
	width := 0 // in tenths of a pixel
	for _, r := range words {
		switch {
		case columns.Rune(r) != 1:
			width += 63 * columns.Rune(r)
		case strings.ContainsRune(" .,:;'|!ijlI·", r):
			width += 38
		case strings.ContainsRune("mwMW%@…", r):
			width += 112
		case unicode.IsUpper(r):
			width += 88
		default:
			width += 71
		}
	}
	return (width + 9) / 10
}

// The size of a chart, and where its plot lies.
const (
	chartWidth, chartHeight = 320, 190
	plotTop, plotBottom     = 10.0, 148.0
	plotRight               = chartWidth - 14.0
)

// newChart draws a chart's grid, y axis and titles. It also returns the x coordinate at which the plot
// begins.
func newChart(title, xTitle string, y axis, label func(float64) string) (d *drawing, left float64) {
	d = &drawing{Title: title, Width: chartWidth, Height: chartHeight}
	for _, tick := range y.ticks() {
		left = max(left, float64(textWidth(label(tick))+8))
	}
	for _, tick := range y.ticks() {
		at := y.place(tick, plotBottom, plotTop)
		d.line("grid", left, at, plotRight, at)
		d.write("tick end", left-6, at, label(tick))
	}
	d.line("axis", left, plotBottom, plotRight, plotBottom)
	d.write("tick", (left+plotRight)/2, chartHeight-9, columns.Clip(xTitle, 42))
	return d, left
}

func (d *drawing) xTick(x float64, label string) {
	d.line("axis", x, plotBottom, x, plotBottom+4)
	half := float64(textWidth(label) / 2)
	d.write("tick", min(max(x, half), chartWidth-half), plotBottom+14, label)
}
