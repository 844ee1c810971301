package report

import (
	"fmt"
	"slices"
	"strings"
)

// maxNumberBars is the most bars that a distribution has, apart from the one for all greater numbers.
const maxNumberBars = 50

// numbersPresent returns the section with the distributions of the number of customers present.
func (d *data) numbersPresent() section {
	s := section{ID: "numbers", Title: "Number present", Notes: []string{
		"The share of the time with each number of customers at a station. The grey bar has all greater numbers. The output of --csv has the intervals.",
	}}
	stations := slices.DeleteFunc(d.ofKind(station), func(s *subject) bool { return !s.hasNumbers })
	maxStations := d.maxHistogramSubjects()
	if len(d.results) > 1 {
		s.Notes[0] += fmt.Sprintf(" Each plot is named by its %s.", strings.Join(d.keys(), " and "))
	}
	if len(stations) > maxStations {
		s.Notes = append(s.Notes, fmt.Sprintf("Of the %s stations with a distribution, these are the %d fullest.", withCommas(len(stations)), maxStations))
	}
	scenarios := d.histogramScenarios(&s)
	for _, subject := range d.highest(stations, "number", maxStations) {
		var figures []figure
		var all []numberBars
		tallest := 0.0
		for _, i := range scenarios {
			if b := d.numberBars(subject, i); b.shares != nil {
				all, tallest = append(all, b), max(tallest, slices.Max(b.shares), b.more)
				figures = append(figures, figure{Title: d.figureTitle(subject, i), Detail: "the mean is " + valueOf(d.estimate(i, subject.metric("number"))).Text})
			}
		}
		for i, b := range all {
			figures[i].Drawing = b.draw("Number present at "+subject.name, newAxis(0, tallest, 5))
		}
		d.addFigures(&s, subject, figures)
	}
	return s
}

// numberBars is a distribution of the number present, in bars that each cover the same count of numbers.
type numberBars struct {
	shares      []float64
	width, upTo int     // the numbers in a bar, and the greatest number in the last one
	more        float64 // the share of all greater numbers
}

// numberBars returns the distribution at a station. It has no shares if the scenario does not measure it.
func (d *data) numberBars(s *subject, scenario int) (b numberBars) {
	var shares []float64
	for {
		share := d.estimate(scenario, s.metric(fmt.Sprint("number.", len(shares)))).Value
		if !finite(share) {
			break
		}
		shares = append(shares, share)
	}
	if shares == nil {
		return b
	}
	b.more = d.estimate(scenario, s.metric("number.more")).Value
	for b.more == 0 && len(shares) > maxNumberBars && shares[len(shares)-1] == 0 { // numbers that never occur would only widen the bars
		shares = shares[:len(shares)-1]
	}
	b.width, b.upTo = (len(shares)+maxNumberBars-1)/maxNumberBars, len(shares)-1
	for chunk := range slices.Chunk(shares, b.width) {
		sum := 0.0
		for _, share := range chunk {
			sum += share
		}
		b.shares = append(b.shares, sum)
	}
	return b
}

func (b numberBars) draw(title string, y axis) *drawing {
	chart, left := newChart(title, "customers present", y, percent)
	x := axis{0, float64(len(b.shares)) + 2, 1} // in bars, with a gap before the last
	place := func(bars float64) float64 { return x.place(bars, left, plotRight) }
	bar := func(i int, class, numbers string, share float64) {
		from, to := place(float64(i)), place(float64(i+1))
		if top := y.place(share, plotBottom, plotTop); top < plotBottom {
			chart.Boxes = append(chart.Boxes, box{
				Class: class, Tip: numbers + ": " + percent(share),
				X: roundToTenth(from + 0.5), Y: top, Width: roundToTenth(to - from - 1), Height: roundToTenth(plotBottom - top),
			})
		}
	}
	for i, share := range b.shares {
		numbers := slices.Compact([]string{withCommas(i * b.width), withCommas(min((i+1)*b.width-1, b.upTo))})
		bar(i, "bar", strings.Join(numbers, " to "), share)
	}
	bar(len(b.shares)+1, "bar rest", "over "+withCommas(b.upTo), b.more)
	for n, step := 0, max(int(roundUp(float64(b.upTo)/6)), 1); n <= b.upTo; n += step {
		chart.xTick(place((float64(n)+0.5)/float64(b.width)), withCommas(n))
	}
	return chart
}
