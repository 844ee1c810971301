package study

import (
	"bytes"
	"fmt"
	"image/color"
	"math"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/lockstep/lockstep/hold"
)

// A chart shows the times or the speed-ups of one sweep.
type chart struct {
	speedup bool
	axis    Axis
	dist    hold.Dist
}

// charts returns the counterparts of the paper's Figures 8 to 19, in their order.
func charts() (all []chart) {
	for _, speedup := range []bool{false, true} {
		for _, dist := range dists {
			all = append(all, chart{speedup, Size, dist}, chart{speedup, Width, dist})
		}
	}
	return all
}

func (c chart) file() string {
	return fmt.Sprintf("%s-%s-%s.svg", map[bool]string{false: "time", true: "speedup"}[c.speedup], c.axis, c.dist)
}

// styles has a colour and a mark for each structure. The colours are Okabe and
// Ito's, which stay apart for the colour-blind.
var styles = []draw.GlyphStyle{
	{Color: color.RGBA{0x00, 0x72, 0xb2, 0xff}, Radius: 2.5, Shape: draw.CircleGlyph{}},
	{Color: color.RGBA{0xd5, 0x5e, 0x00, 0xff}, Radius: 2.5, Shape: draw.BoxGlyph{}},
	{Color: color.RGBA{0x00, 0x9e, 0x73, 0xff}, Radius: 3, Shape: draw.PyramidGlyph{}},
	{Color: color.RGBA{0xcc, 0x79, 0xa7, 0xff}, Radius: 3, Shape: draw.CrossGlyph{}},
	{Color: color.RGBA{0xe6, 0x9f, 0x00, 0xff}, Radius: 3, Shape: draw.RingGlyph{}},
}

var dashes = []vg.Length{4, 3}

func (c chart) svg(points []Point, isa string) ([]byte, error) {
	p, legend := c.frame(isa), plot.NewLegend()
	for i, structure := range structures {
		unified, scalar := c.series(points, structure)
		line, marks, err := plotter.NewLinePoints(unified)
		if err != nil {
			return nil, err
		}
		line.Color, line.Width, marks.GlyphStyle = styles[i].Color, 1.4, styles[i]
		p.Add(line, marks)
		legend.Add(structure, line, marks)

		dashed := &plotter.Line{XYs: scalar, LineStyle: draw.LineStyle{Color: styles[i].Color, Width: 0.9, Dashes: dashes}}
		if c.speedup {
			dashed.Color = color.Gray{Y: 0x40}
		}
		p.Add(dashed)
	}
	legend.Add("scalar form", &plotter.Line{LineStyle: draw.LineStyle{Color: color.Gray{Y: 0x40}, Width: 0.9, Dashes: dashes}})
	p.Y.Min, p.Y.Max = p.Y.Min/1.15, p.Y.Max*1.15

	// The legend has a margin of its own, where it hides no curve.
	const width, height, margin, border = 580, 340, 112, 8
	canvas := vgsvg.New(width, height)
	whole := draw.New(canvas)
	whole.SetColor(color.White)
	whole.Fill(whole.Path())
	// As a part of the plot, a long label would push the top of the axis down.
	label := p.Y.Label.TextStyle
	label.Rotation, label.XAlign, label.YAlign = math.Pi/2, draw.XCenter, draw.YTop
	whole.FillText(label, vg.Point{X: border, Y: height / 2}, c.quantity())
	p.Draw(draw.Crop(whole, 3*border, -margin, border, -border))
	legend.Top, legend.Left, legend.Padding = true, true, 4
	legend.Draw(draw.Crop(whole, width-margin+border, 0, 0, -4*border))

	var text bytes.Buffer
	_, err := canvas.WriteTo(&text)
	return text.Bytes(), err
}

func (c chart) quantity() string {
	if c.speedup {
		return "times as fast as the scalar form"
	}
	return "nanoseconds for one hold in one lane"
}

// frame returns the chart without its curves.
func (c chart) frame(isa string) *plot.Plot {
	p := plot.New()
	what, fixed := "Time", fmt.Sprintf("%d lanes", Paper.FixedWidth)
	p.X.Label.Text = "events in each queue"
	if c.speedup {
		what = "Speed-up"
	}
	if c.axis == Width {
		p.X.Label.Text, fixed = "lanes", fmt.Sprintf("%d events", Paper.FixedSize)
	}
	distribution := map[hold.Dist]string{hold.Exponential: "Exponential", hold.Erlang4: "Erlang-4", hold.H2: "Hyperexponential"}[c.dist]
	p.Title.Text = fmt.Sprintf("%s against %s: %s, %s, %s", what, c.axis, distribution, fixed, isa)
	p.Title.Padding = 6
	p.X.Scale, p.Y.Scale = plot.LogScale{}, plot.LogScale{}
	p.X.Tick.Marker, p.Y.Tick.Marker = plot.TickerFunc(ticks), plot.TickerFunc(ticks)
	grid := plotter.NewGrid()
	grid.Horizontal.Color, grid.Vertical.Color = color.Gray{Y: 0xe4}, color.Gray{Y: 0xe4}
	p.Add(grid)
	return p
}

// series returns a structure's curve, and that of its scalar form.
func (c chart) series(points []Point, structure string) (unified, scalar plotter.XYs) {
	for _, p := range points {
		if p.Axis != c.axis || p.Dist != c.dist || p.Queue != structure {
			continue
		}
		x := float64(map[Axis]int{Size: p.Size, Width: p.Lanes}[c.axis])
		if c.speedup {
			unified, scalar = append(unified, plotter.XY{X: x, Y: p.OwnSpeedup()}), append(scalar, plotter.XY{X: x, Y: 1})
		} else {
			unified, scalar = append(unified, plotter.XY{X: x, Y: p.NsPerHold}), append(scalar, plotter.XY{X: x, Y: p.Baselines[own].Ns})
		}
	}
	return unified, scalar
}

// ticks labels a logarithmic axis at 1, 2 and 5 times each power of ten.
func ticks(low, high float64) (all []plot.Tick) {
	for power := int(math.Floor(math.Log10(low))); math.Pow10(power) <= high; power++ {
		for digit := 1; digit < 10; digit++ {
			tick := plot.Tick{Value: float64(digit) * math.Pow10(power)}
			if digit == 1 || digit == 2 || digit == 5 {
				tick.Label = strconv.FormatFloat(tick.Value, 'f', max(0, -power), 64)
			}
			if low <= tick.Value && tick.Value <= high {
				all = append(all, tick)
			}
		}
	}
	return all
}
