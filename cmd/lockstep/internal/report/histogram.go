package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/internal/text/columns"
	"github.com/lockstep/lockstep/sim"
)

const (
	maxHistograms         = 12 // if there is a single scenario
	maxHistogramScenarios = 6
	targetBins            = 48
	coveredShare          = 0.99 // the share of the waits above 0 that the equal bins cover
)

// A shareBar shows the share of visits that did not wait.
type shareBar struct {
	Percent float64
	Text    string
}

// A binning is n bins of equal width from 0. Whatever lies beyond them goes in one more bin.
type binning struct {
	width float64
	n     int
}

// newBinning returns bins that suit all the histograms. At least one of them must have a wait above 0.
func newBinning(histograms []*sim.Histogram) binning {
	longest := 0.0
	for _, h := range histograms {
		if zeros := h.Share(0); zeros < 1 {
			longest = max(longest, h.Quantile(min(1, zeros+float64(coveredShare*(1-zeros)))))
		}
	}
	a := newAxis(0, longest, targetBins)
	return binning{a.step, int(a.last)}
}

// shares returns the fraction of the waits above 0 that falls in each bin, or nil if there are no such
// waits. The last of its n+1 values is for the waits beyond the bins.
func (b binning) shares(h *sim.Histogram) (shares []float64) {
	zeros := h.Share(0)
	if !(zeros < 1) {
		return nil
	}
	below := zeros
	for i := range b.n {
		next := h.Share(float64(i+1) * b.width)
		shares, below = append(shares, (next-below)/(1-zeros)), next
	}
	return append(shares, (1-below)/(1-zeros))
}

// histograms returns the section with the distributions of the waiting times.
func (d *data) histograms() section {
	s := section{ID: "waits", Title: "Waiting times", Notes: []string{
		"The waits of all replications together. The strip shows the share of visits that did not wait. " +
			"The bars divide up those that did, and the grey one has all that waited longer than the axis goes.",
	}}
	all := d.ofKind(station)
	waiting := slices.DeleteFunc(slices.Clone(all), func(s *subject) bool { return d.peak(s.metric("wait")) == 0 })
	if n := len(all) - len(waiting); n > 0 {
		s.Notes = append(s.Notes, fmt.Sprintf("Left out: %s where nobody waited.", counted(n, station)))
	}
	maxStations := d.maxHistogramSubjects()
	if len(d.results) > 1 {
		s.Notes[0] += fmt.Sprintf(" The plots of one station have the same axes, and each is named by its %s.", strings.Join(d.keys(), " and "))
	}
	if len(waiting) > maxStations {
		s.Notes = append(s.Notes, fmt.Sprintf("Of the %s stations with a wait, these are the %d with the longest.", withCommas(len(waiting)), maxStations))
	}
	scenarios := d.histogramScenarios(&s)
	visits := slices.DeleteFunc(d.ofKind(visit), func(s *subject) bool { return d.peak(s.metric("wait")) == 0 })
	if len(visits) > maxStations {
		s.Notes = append(s.Notes, fmt.Sprintf("Of the %s classes at stations with a wait, these are the %d with the longest.", withCommas(len(visits)), maxStations))
	}
	for _, subject := range slices.Concat(d.highest(waiting, "wait", maxStations), d.highest(visits, "wait", maxStations)) {
		d.addFigures(&s, subject, d.waits(subject, scenarios))
	}
	return s
}

// maxHistogramSubjects returns how many subjects of one kind get histograms. In a sweep each takes a whole row.
func (d *data) maxHistogramSubjects() int {
	if len(d.results) > 1 {
		return maxPlottedStations
	}
	return maxHistograms
}

// histogramScenarios returns the scenarios that get histograms, and notes in s if that is not all of them.
func (d *data) histogramScenarios(s *section) []int {
	scenarios := evenlySpaced(len(d.results), maxHistogramScenarios)
	if len(scenarios) < len(d.results) {
		s.Notes = append(s.Notes, fmt.Sprintf("There are plots for %d of the %s scenarios, evenly spaced.", len(scenarios), withCommas(len(d.results))))
	}
	return scenarios
}

// addFigures adds a subject's figures, one for each scenario, to a section. Without a sweep, all subjects
// share a row.
func (d *data) addFigures(s *section, subject *subject, figures []figure) {
	switch {
	case len(d.results) > 1:
		s.Groups = append(s.Groups, group{subject.title(), figures})
	case len(s.Groups) == 0:
		s.Groups = []group{{Figures: figures}}
	default:
		s.Groups[0].Figures = append(s.Groups[0].Figures, figures...)
	}
}

// figureTitle returns the title of a subject's figure for one scenario, in a row that addFigures makes.
func (d *data) figureTitle(s *subject, scenario int) string {
	if len(d.results) > 1 {
		return columns.Clip(strings.Join(d.values(scenario), ", "), maxNameColumns)
	}
	return columns.Clip(s.name, maxNameColumns)
}

// waits returns a histogram of the waits at station s for each of the scenarios that has a visit there,
// all on the same axes.
func (d *data) waits(s *subject, scenarios []int) (figures []figure) {
	var histograms []*sim.Histogram
	for _, i := range scenarios {
		h := d.metric(i, s.metric("wait")).Histogram
		if h == nil || h.Tally().Count() == 0 {
			continue
		}
		histograms, figures = append(histograms, h), append(figures, figure{
			Title:  d.figureTitle(s, i),
			Detail: fmt.Sprintf("%s; the longest wait is %s", counted(h.Tally().Count(), "visit"), significant(h.Tally().Max(), 3)),
			Share:  &shareBar{roundToTenth(100 * h.Share(0)), percent(h.Share(0)) + " did not wait"},
		})
	}
	bins, tallest := newBinning(histograms), 0.0
	for _, h := range histograms {
		tallest = slices.Max(append(bins.shares(h), tallest))
	}
	for i, h := range histograms {
		if shares := bins.shares(h); shares != nil {
			figures[i].Drawing = bins.draw("Waiting times: "+s.title(), shares, newAxis(0, tallest, 5))
		}
	}
	return figures
}

// draw draws a histogram, given the shares that [binning.shares] returns.
func (b binning) draw(title string, shares []float64, y axis) *drawing {
	chart, left := newChart(title, "wait", y, percent)
	x := axis{0, float64(b.n) + 2, b.width} // with a gap before the last bar
	place := func(bins int) float64 { return x.place(float64(bins)*b.width, left, plotRight) }
	for i, share := range shares {
		class, tip := "bar", fmt.Sprintf("%s to %s", formatParameter(float64(i)*b.width), formatParameter(float64(i+1)*b.width))
		if i == b.n {
			class, tip, i = "bar rest", "over "+formatParameter(float64(i)*b.width), i+1
		}
		if top := y.place(share, plotBottom, plotTop); top < plotBottom {
			chart.Boxes = append(chart.Boxes, box{
				Class: class, Tip: tip + ": " + percent(share),
				X: roundToTenth(place(i) + 0.5), Y: top, Width: roundToTenth(place(i+1) - place(i) - 1), Height: roundToTenth(plotBottom - top),
			})
		}
	}
	end := float64(b.n) * b.width
	for _, tick := range newAxis(0, end, 6).ticks() {
		if tick <= end*(1+roundingTolerance) {
			chart.xTick(x.place(tick, left, plotRight), formatParameter(tick))
		}
	}
	return chart
}
