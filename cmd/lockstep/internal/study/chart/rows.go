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

// Rows compares many subjects along one logarithmic axis, with the lowest at the top.
// A subject's values in one series are joined, to show their range.
type Rows struct {
	Title, X string
	Series   []string
	Subjects []Row
	// Reference, unless it is 0, is the place of a dashed line, and Meaning its legend.
	Reference float64
	Meaning   string
}

// A Row is the values of one subject: for each series, one or more.
type Row struct {
	Name   string
	Values [][]float64
}

// centre returns the logarithm of the geometric mean, which is the middle as drawn.
func (r Row) centre() (sum float64) {
	values := slices.Concat(r.Values...)
	for _, x := range values {
		sum += math.Log(x)
	}
	return sum / float64(len(values))
}

// SVG draws the chart.
func (c Rows) SVG() ([]byte, error) {
	s := newSheet(c.Title, c.X, "")
	rows := slices.Clone(c.Subjects)
	slices.SortStableFunc(rows, func(a, b Row) int { return cmp.Compare(b.centre(), a.centre()) })
	grid := newGrid()
	grid.Horizontal.Color = nil
	s.Add(stripes(len(rows)), grid)
	bottom, top := -0.5, float64(len(rows))-0.5
	if c.Reference != 0 {
		s.Add(&plotter.Line{XYs: plotter.XYs{{X: c.Reference, Y: bottom}, {X: c.Reference, Y: top}}, LineStyle: dashed(neutral)})
	}

	// Each series has a level of its own within a row, so that equal values stay apart.
	const level, gap, frame = 4, 11, 90
	pitch := gap + level*float64(len(c.Series))
	var names plot.ConstantTicks
	for y, row := range rows {
		names = append(names, plot.Tick{Value: float64(y), Label: row.Name})
		for i, values := range row.Values {
			line, marks, err := span(values, float64(y)+(float64(len(c.Series)-1)/2-float64(i))*level/pitch, style(i))
			if err != nil {
				return nil, err
			}
			s.Add(line, marks)
			if y == 0 {
				s.legend.Add(c.Series[i], marks)
			}
		}
	}
	if c.Reference != 0 {
		s.legend.Add(c.Meaning, &plotter.Line{LineStyle: dashed(neutral)})
	}
	s.Y.Min, s.Y.Max, s.Y.Tick.Marker, s.Y.Tick.Length, s.Y.Width = bottom, top, names, 0, 0
	s.Y.Padding = 18 // for names in a wider typeface
	if err := logarithmic(&s.X, 1.01*math.Pow(s.X.Max/s.X.Min, 0.03)); err != nil {
		return nil, err
	}
	return s.svg(vg.Length(frame + pitch*float64(len(rows))))
}

// stripes shades every other one of so many rows, to lead the eye from a name to its marks.
type stripes int

func (rows stripes) Plot(c draw.Canvas, p *plot.Plot) {
	_, height := p.Transforms(&c)
	c.SetColor(color.Gray{Y: 0xf2})
	for y := float64(rows - 1); y >= 0; y -= 2 {
		c.Fill(vg.Rectangle{Min: vg.Point{X: c.Min.X, Y: height(y - 0.5)}, Max: vg.Point{X: c.Max.X, Y: height(y + 0.5)}}.Path())
	}
}

// span returns a mark for each value at one height, and a line through them.
func span(values []float64, y float64, mark draw.GlyphStyle) (*plotter.Line, *plotter.Scatter, error) {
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
