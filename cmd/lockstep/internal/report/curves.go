package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/lockstep/lockstep/internal/text/columns"
	"github.com/lockstep/lockstep/qnet/modelfile"
)

const (
	maxPoints          = 25 // of a curve
	maxPlottedStations = 5
	maxPlottedClasses  = 4
)

// markers are SVG paths relative to a point. Each curve has its own, so that curves can be told apart
// without colour.
var markers = [...]string{
	"m-3.2 0a3.2 3.2 0 1 0 6.4 0a3.2 3.2 0 1 0-6.4 0",
	"m-3-3h6v6h-6z",
	"m0-4l4 7h-8z",
	"m0-4l4 4l-4 4l-4-4z",
	"m0 4l4-7h-8z",
	"m-1-4h2v3h3v2h-3v3h-2v-3h-3v-2h3z",
}

type legendEntry struct{ Class, Marker, Name string }

// A sweep arranges the scenarios in curves: one factor is on the x axis, and each combination of the other
// factors is a curve.
type sweep struct {
	modelfile.Factor           // the factor on the x axis
	numbers          []float64 // its values as numbers, or nil unless all are numbers
	points           []int     // the indexes of the values that are drawn, from left to right
	stride           int       // the distance from a scenario to the one with the factor's next value
	starts           []int     // the first scenario of each curve
}

// numbersOf returns the values of f as numbers, or nil if one of them is not a finite number.
func numbersOf(f modelfile.Factor) (numbers []float64) {
	for _, text := range f.Values {
		x, err := strconv.ParseFloat(text, 64)
		if err != nil || !finite(x) {
			return nil
		}
		numbers = append(numbers, x)
	}
	return numbers
}

// newSweep puts the factor with the most values on the x axis, preferring a numeric one in a tie. It
// also returns the index of that factor.
func (d *data) newSweep() (s sweep, x int) {
	for i, f := range d.factors {
		if numbers := numbersOf(f); cmp.Or(len(f.Values)-len(s.Values), len(numbers)-len(s.numbers)) > 0 {
			s, x = sweep{Factor: f, numbers: numbers, stride: combinations(d.factors[i+1:])}, i
		}
	}
	order := evenlySpaced(len(s.Values), len(s.Values)) // 0, 1, 2 and so on
	if s.numbers != nil {
		slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(s.numbers[a], s.numbers[b]) })
	}
	for _, i := range evenlySpaced(len(order), maxPoints) {
		s.points = append(s.points, order[i])
	}
	for _, curve := range evenlySpaced(len(d.results)/len(s.Values), len(markers)) {
		// A scenario's index has a digit for each factor. This inserts a 0 as the digit of the x axis.
		s.starts = append(s.starts, curve/s.stride*s.stride*len(s.Values)+curve%s.stride)
	}
	return s, x
}

// curves returns the section that plots each measure against a factor, which is a key that the study
// sweeps.
func (d *data) curves() section {
	sweep, x := d.newSweep()
	s := section{ID: "sweep", Title: "Sweep", Notes: []string{
		fmt.Sprintf("Each measure against %s. A mark is an estimate, and its bar the %s confidence interval, "+
			"which may be too narrow to see. A measure that is always 0 has no plot.", sweep.Key, d.confidence()),
		d.basis(),
	}}
	if len(sweep.points) < len(sweep.Values) {
		s.Notes = append(s.Notes, fmt.Sprintf("The curves have %d of its %s values, evenly spaced.", len(sweep.points), withCommas(len(sweep.Values))))
	}
	if all := len(d.results) / len(sweep.Values); len(sweep.starts) < all {
		s.Notes = append(s.Notes, fmt.Sprintf("There are curves for %d of the %s combinations of the other factors.", len(sweep.starts), withCommas(all)))
	}
	if len(sweep.starts) > 1 {
		s.Notes[0] += " The curves are set slightly apart, so that none hides another."
	}
	for curve, start := range sweep.starts {
		var settings []string
		for i, value := range d.values(start) {
			if i != x {
				settings = append(settings, d.factors[i].Key+" = "+value)
			}
		}
		if len(settings) > 0 {
			s.Legend = append(s.Legend, legendEntry{fmt.Sprint("s", curve), markers[curve], strings.Join(settings, ", ")})
		}
	}
	d.plotSubjects(&s, func(metric string) figure { return figure{Drawing: d.chart(sweep, metric)} })
	return s
}

// plotSubjects adds to s a figure, made by plot, for each plotted measure of the most important
// classes, stations and classes at stations, and of the network.
func (d *data) plotSubjects(s *section, plot func(metric string) figure) {
	classes, stations, visits := d.ofKind(class), d.ofKind(station), d.ofKind(visit)
	if len(classes) > maxPlottedClasses {
		s.Notes = append(s.Notes, fmt.Sprintf("Of the %d classes, these are the %d that stay longest.", len(classes), maxPlottedClasses))
	}
	if len(stations) > maxPlottedStations {
		s.Notes = append(s.Notes, fmt.Sprintf("Of the %s stations, these are the %d with the longest queues.", withCommas(len(stations)), maxPlottedStations))
	}
	if len(visits) > maxPlottedClasses {
		s.Notes = append(s.Notes, fmt.Sprintf("Of the %s classes at stations, these are the %d with the longest waits.", withCommas(len(visits)), maxPlottedClasses))
	}
	for _, subject := range slices.Concat(
		d.highest(classes, "sojourn", maxPlottedClasses), d.highest(stations, "queue", maxPlottedStations), d.highest(visits, "wait", maxPlottedClasses), d.ofKind(network),
	) {
		for _, m := range measuresOf(subject) {
			if !m.plotted || d.peak(subject.metric(m.key)) == 0 {
				continue
			}
			f, title := plot(subject.metric(m.key)), subject.title()
			f.Title, f.Detail = m.title, m.detail
			if subject.kind == class { // a class has only one figure, so all classes share a row
				f.Title, title = columns.Clip(subject.name, maxNameColumns)+": "+strings.ToLower(m.title), headings[class]
			}
			if len(s.Groups) == 0 || s.Groups[len(s.Groups)-1].Title != title {
				s.Groups = append(s.Groups, group{Title: title})
			}
			last := &s.Groups[len(s.Groups)-1]
			last.Figures = append(last.Figures, f)
		}
	}
}

// chart draws the curves of one metric.
func (d *data) chart(s sweep, metric string) *drawing {
	var estimates []estimate
	for _, start := range s.starts {
		for _, point := range s.points {
			estimates = append(estimates, d.estimate(start+point*s.stride, metric))
		}
	}
	y := axisFor(estimates, false, 5)
	chart, left := newChart(metric+" against "+s.Key, s.Key, y, y.label)
	places := s.drawAxis(chart, left)
	for curve, estimates := range slices.Collect(slices.Chunk(estimates, len(s.points))) {
		var line, bars, marks strings.Builder
		// pen is the next SVG command: M starts a line, and L continues it. The offset sets the curves apart.
		pen, offset := "M", float64(float64(2*curve+1-len(s.starts))*min(2, 40/float64(len(s.points)*len(s.starts))))
		for i, e := range estimates {
			if !finite(e.Value) {
				pen = "M"
				continue
			}
			low, high := intervalEnds(e)
			x, mean := roundToTenth(places[i]+offset), y.place(e.Value, plotBottom, plotTop)
			fmt.Fprintf(&line, "%s%v %v", pen, x, mean)
			fmt.Fprintf(&marks, "M%v %v%s", x, mean, markers[curve])
			if low < high {
				fmt.Fprintf(&bars, "M%v %vh-3h6h-3V%vh-3h6", x, y.place(low, plotBottom, plotTop), y.place(high, plotBottom, plotTop))
			}
			pen = "L"
		}
		series, style := fmt.Sprint(" s", curve), "curve"
		if s.numbers == nil { // the line between two categories means nothing
			style = "curve dotted"
		}
		chart.Paths = append(chart.Paths, path{Class: style + series, Data: line.String()},
			path{Class: "whisker" + series, Data: bars.String()}, path{Class: "mark" + series, Data: marks.String()})
	}
	return chart
}

// drawAxis draws the x axis, and returns the x coordinate of each point. It labels as many of the
// factor's values as there is room for.
func (s sweep) drawAxis(chart *drawing, left float64) (places []float64) {
	n := float64(len(s.points))
	from, to := left+16, plotRight-10
	free := 0.0 // where the next label may begin
	for i, point := range s.points {
		slot := (plotRight - left) / n
		x, label := roundToTenth(left+float64(slot*(float64(i)+0.5))), columns.Clip(s.Values[point], max(8, int(slot/7)))
		if s.numbers != nil {
			if low, high := slices.Min(s.numbers), slices.Max(s.numbers); low < high && finite(high-low) {
				x, label = axis{low, high, 1}.place(s.numbers[point], from, to), withMinusSign(significant(s.numbers[point], 7))
			}
		}
		places = append(places, x)
		if half := float64(textWidth(label) / 2); x-half >= free {
			chart.xTick(x, label)
			free = x + half + 8
		}
	}
	return places
}
