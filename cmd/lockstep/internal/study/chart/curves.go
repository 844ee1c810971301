package chart

import (
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
)

// Curves is a line chart with a logarithmic vertical axis. Each curve has a colour, and both a
// solid and a dashed line.
type Curves struct {
	Title, X, Y string // X and Y are the axes' labels
	LogX        bool
	// Solid and Dashed are the legend's entries for the two kinds of line. Solid may be empty.
	Solid, Dashed string
	// SharedDashed says that the dashed lines of all curves coincide, so they are drawn in grey.
	SharedDashed bool
	Curves       []Curve
}

// A Curve is the two lines that share a name in the legend.
type Curve struct {
	Name          string
	Solid, Dashed plotter.XYs
}

// SVG draws the chart.
func (c Curves) SVG() ([]byte, error) {
	const lineWidth = 1.4
	fig := newFigure(c.Title, c.X, c.Y)
	fig.Add(newGrid())
	for i, curve := range c.Curves {
		line, marks, err := plotter.NewLinePoints(curve.Solid)
		if err != nil {
			return nil, err
		}
		line.Color, line.Width, marks.GlyphStyle = style(i).Color, lineWidth, style(i)
		dashedLine := &plotter.Line{XYs: curve.Dashed, LineStyle: dashed(line.Color)}
		if c.SharedDashed {
			dashedLine.Color = neutral
		}
		fig.Add(line, marks, dashedLine)
		fig.legend.Add(curve.Name, line, marks)
	}
	if c.Solid != "" {
		var line plotter.Line
		line.Color, line.Width = neutral, lineWidth
		fig.legend.Add(c.Solid, &line)
	}
	fig.legend.Add(c.Dashed, &plotter.Line{LineStyle: dashed(neutral)})
	if c.LogX {
		if err := makeLogarithmic(&fig.X, 1); err != nil {
			return nil, err
		}
	} else {
		padding := (fig.X.Max - fig.X.Min) / 50
		fig.X.Min, fig.X.Max, fig.X.Tick.Marker = fig.X.Min-padding, fig.X.Max+padding, plot.TickerFunc(linearTicks)
	}
	if err := makeLogarithmic(&fig.Y, 1.15); err != nil {
		return nil, err
	}
	return fig.svg(340)
}
