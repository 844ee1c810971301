// Package chart draws a study's plots as SVG.
package chart

import (
	"bytes"
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// A Chart is a plot that can be drawn as SVG: [Curves] or [Rows].
type Chart interface {
	SVG() ([]byte, error)
}

// styles holds a colour and a mark for each series. The colours are Okabe and
// Ito's, which stay apart for the colour-blind.
var styles = []draw.GlyphStyle{
	{Color: color.RGBA{0x00, 0x72, 0xb2, 0xff}, Radius: 2.5, Shape: draw.CircleGlyph{}},
	{Color: color.RGBA{0xd5, 0x5e, 0x00, 0xff}, Radius: 2.5, Shape: draw.BoxGlyph{}},
	{Color: color.RGBA{0x00, 0x9e, 0x73, 0xff}, Radius: 3, Shape: draw.PyramidGlyph{}},
	{Color: color.RGBA{0xcc, 0x79, 0xa7, 0xff}, Radius: 3, Shape: draw.CrossGlyph{}},
	{Color: color.RGBA{0xe6, 0x9f, 0x00, 0xff}, Radius: 3, Shape: draw.RingGlyph{}},
	{Color: color.Black, Radius: 3, Shape: draw.PlusGlyph{}},
}

func style(series int) draw.GlyphStyle { return styles[series%len(styles)] }

var neutral = color.Gray{Y: 0x40}

func dashed(c color.Color) draw.LineStyle {
	return draw.LineStyle{Color: c, Width: 0.9, Dashes: []vg.Length{4, 3}}
}

// Package plot lays text out for Liberation Serif, which a viewer may lack, so the SVG names
// fallbacks. Times has the same widths, and other faces are wider by up to maxWidthFactor.
const (
	typeface, fallbacks = "font-family:Liberation Serif", ",Times New Roman,Times,serif"
	maxWidthFactor      = 1.35
)

// A figure is a plot with a legend and a label for the vertical axis, both drawn outside the
// plot.
type figure struct {
	*plot.Plot
	legend plot.Legend
	yLabel string // empty if the vertical axis has no label
}

func newFigure(title, xLabel, yLabel string) *figure {
	fig := &figure{plot.New(), plot.NewLegend(), yLabel}
	fig.Title.Text, fig.Title.Padding, fig.X.Label.Text = title, 6, xLabel
	fig.legend.Top, fig.legend.Left, fig.legend.Padding = true, true, 4
	return fig
}

func newGrid() *plotter.Grid {
	grid := plotter.NewGrid()
	grid.Horizontal.Color, grid.Vertical.Color = color.Gray{Y: 0xd8}, color.Gray{Y: 0xd8}
	return grid
}

// svg draws the figure at the given height. Its width depends on the legend.
func (fig *figure) svg(height vg.Length) ([]byte, error) {
	// The legend has a margin of its own, where it hides nothing.
	const plotWidth, border = 480, 8
	legendMargin := 2*border + maxWidthFactor*fig.legend.Rectangle(draw.Canvas{}).Size().X
	width := plotWidth + legendMargin
	canvas := vgsvg.New(width, height)
	whole := draw.New(canvas)
	whole.SetColor(color.White)
	whole.Fill(whole.Path())
	left := vg.Length(border)
	if fig.yLabel != "" {
		// The label is drawn separately, because package plot would shorten the axis to fit a long one.
		label := fig.Y.Label.TextStyle
		label.Rotation, label.XAlign, label.YAlign = math.Pi/2, draw.XCenter, draw.YTop
		whole.FillText(label, vg.Point{X: border, Y: height / 2}, fig.yLabel)
		left = 3 * border
	}
	fig.Draw(draw.Crop(whole, left, -legendMargin, border, -border))
	fig.legend.Draw(draw.Crop(whole, width-legendMargin+border, 0, 0, -2*border-fig.Title.TextStyle.Height(fig.Title.Text)))

	var text bytes.Buffer
	_, err := canvas.WriteTo(&text)
	return bytes.ReplaceAll(text.Bytes(), []byte(typeface), []byte(typeface+fallbacks)), err
}
