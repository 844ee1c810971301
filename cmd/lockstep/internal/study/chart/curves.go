package chart

import (
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
)

// Curves shows one quantity against another for a few subjects, each with a solid
// and a dashed line. The vertical axis is logarithmic.
type Curves struct {
	Title, X, Y string
	LogX        bool
	// Solid and Dashed say in the legend what such lines mean. Solid may be empty.
	Solid, Dashed string
	// OneDashed says that the dashed lines coincide, so they take no subject's colour.
	OneDashed bool
	Subjects  []Curve
}

// A Curve is the lines of one subject.
type Curve struct {
	Name          string
	Solid, Dashed plotter.XYs
}

// SVG draws the chart.
func (c Curves) SVG() ([]byte, error) {
	const thick = 1.4
	s := newSheet(c.Title, c.X, c.Y)
	s.Add(newGrid())
	for i, curve := range c.Subjects {
		line, marks, err := plotter.NewLinePoints(curve.Solid)
		if err != nil {
			return nil, err
		}
		line.Color, line.Width, marks.GlyphStyle = style(i).Color, thick, style(i)
		second := &plotter.Line{XYs: curve.Dashed, LineStyle: dashed(line.Color)}
		if c.OneDashed {
			second.Color = neutral
		}
		s.Add(line, marks, second)
		s.legend.Add(curve.Name, line, marks)
	}
	if c.Solid != "" {
		var line plotter.Line
		line.Color, line.Width = neutral, thick
		s.legend.Add(c.Solid, &line)
	}
	s.legend.Add(c.Dashed, &plotter.Line{LineStyle: dashed(neutral)})
	if c.LogX {
		if err := logarithmic(&s.X, 1); err != nil {
			return nil, err
		}
	} else {
		room := (s.X.Max - s.X.Min) / 50
		s.X.Min, s.X.Max, s.X.Tick.Marker = s.X.Min-room, s.X.Max+room, plot.TickerFunc(steps)
	}
	if err := logarithmic(&s.Y, 1.15); err != nil {
		return nil, err
	}
	return s.svg(340)
}
