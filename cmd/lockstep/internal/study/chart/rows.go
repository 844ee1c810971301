package chart

import (
	"cmp"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Rows is a dot plot with a logarithmic horizontal axis. The rows are sorted, with the lowest
// values at the top. A row's values in one series are joined by a line, to show their range.
type Rows struct {
	Title, X string   // X is the axis's label
	Series   []string // the legend's entries
	Rows     []Row
	// Reference, unless it is 0, is the value at which to draw a dashed vertical line, and
	// ReferenceLegend is that line's entry in the legend.
	Reference       float64
	ReferenceLegend string
}

// A Row holds one or more values for each series.
type Row struct {
	Name   string
	Values [][]float64 // by series
}

// meanLog returns the mean of the logarithms of the row's values, which is their centre as
// drawn.
func (r Row) meanLog() (sum float64) {
	values := slices.Concat(r.Values...)
	for _, x := range values {
		sum += math.Log(x)
	}
	return sum / float64(len(values))
}

// SVG draws the chart.
func (c Rows) SVG() ([]byte, error) {
	fig := newFigure(c.Title, c.X, "")
	rows := slices.Clone(c.Rows)
	// The order is descending, because row 0 is drawn at the bottom.
	slices.SortStableFunc(rows, func(a, b Row) int { return cmp.Compare(b.meanLog(), a.meanLog()) })
	grid := newGrid()
	grid.Horizontal.Color = nil
	fig.Add(stripes(len(rows)), grid)
	bottom, top := -0.5, float64(len(rows))-0.5
	if c.Reference != 0 {
		fig.Add(&plotter.Line{XYs: plotter.XYs{{X: c.Reference, Y: bottom}, {X: c.Reference, Y: top}}, LineStyle: dashed(neutral)})
	}

	// Within a row each series is drawn at a height of its own, so that equal values stay apart.
	const seriesHeight, rowGap, titleAndAxisHeight = 4, 11, 90
	rowHeight := rowGap + seriesHeight*float64(len(c.Series))
	var names plot.ConstantTicks
	for y, row := range rows {
		names = append(names, plot.Tick{Value: float64(y), Label: row.Name})
		for i, values := range row.Values {
			offset := (float64(len(c.Series)-1)/2 - float64(i)) * seriesHeight / rowHeight // from the row's middle, in rows
			line, marks, err := rangeMarks(values, float64(y)+offset, style(i))
			if err != nil {
				return nil, err
			}
			fig.Add(line, marks)
			if y == 0 { // one entry for each series
				fig.legend.Add(c.Series[i], marks)
			}
		}
	}
	if c.Reference != 0 {
		fig.legend.Add(c.ReferenceLegend, &plotter.Line{LineStyle: dashed(neutral)})
	}
	fig.Y.Min, fig.Y.Max, fig.Y.Tick.Marker, fig.Y.Tick.Length, fig.Y.Width = bottom, top, names, 0, 0
	fig.Y.Padding = 18 // for names in a wider typeface
	if err := makeLogarithmic(&fig.X, 1.01*math.Pow(fig.X.Max/fig.X.Min, 0.03)); err != nil {
		return nil, err
	}
	return fig.svg(vg.Length(titleAndAxisHeight + rowHeight*float64(len(rows))))
}

// stripes is a plotter that shades every other row, to lead the eye from a name to its marks.
// Its value is the number of rows.
type stripes int

func (rows stripes) Plot(c draw.Canvas, p *plot.Plot) {
	_, height := p.Transforms(&c)
	c.SetColor(color.Gray{Y: 0xf2})
	for y := float64(rows - 1); y >= 0; y -= 2 {
		c.Fill(vg.Rectangle{Min: vg.Point{X: c.Min.X, Y: height(y - 0.5)}, Max: vg.Point{X: c.Max.X, Y: height(y + 0.5)}}.Path())
	}
}

// rangeMarks returns a mark for each of the values at the height y, and a line through the
// marks.
func rangeMarks(values []float64, y float64, mark draw.GlyphStyle) (*plotter.Line, *plotter.Scatter, error) {
	var points plotter.XYs
	for _, x := range slices.Sorted(slices.Values(values)) {
		points = append(points, plotter.XY{X: x, Y: y})
	}
	line, marks, err := plotter.NewLinePoints(points)
	if err == nil {
		line.Color, marks.GlyphStyle = mark.Color, mark
	}
	return line, marks, err
}
