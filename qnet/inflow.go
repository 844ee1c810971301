package qnet

import (
	"math"
	"slices"
)

// An inflow is the rate at which the customers of a class arrive from outside.
type inflow struct {
	rate     float64   // averaged over the day
	byPeriod []float64 // nil if the rate is the same all day
}

// inflow returns the inflow of a class, which is 0 if it has no arrivals. A sequence that ends counts with
// its rate while it lasts.
func (g *graph) inflow(c *Class) (in inflow) {
	switch gap := c.Arrivals.Mean(); {
	case c.arrivalsEnd() && c.Pace == nil && len(g.Day) > 0:
		in.byPeriod = g.ratesOf(c.Sequences.Arrivals)
		in.rate = dailyMean(g.Day, in.byPeriod)
	case !(gap > 0): // it has no arrivals, or all of them come at time 0
		return in
	case c.Pace != nil:
		for _, speed := range c.Pace {
			in.byPeriod = append(in.byPeriod, speed/gap)
		}
		in.rate = 1 / gap * dailyMean(g.Day, c.Pace)
	default:
		in.rate = 1 / gap
	}
	if isSet(c.Batch) {
		size := c.Batch.Mean()
		in.rate *= size
		for period := range in.byPeriod {
			in.byPeriod[period] *= size
		}
	}
	return in
}

// lastingRate returns a class's arrival rate in the long run, in which a sequence that ends has none.
func (g *graph) lastingRate(c *Class) float64 {
	if c.arrivalsEnd() {
		return 0
	}
	return g.inflow(c).rate
}

// ratesOf returns the rate of a sequence of arrivals in each period, averaged over the days from the first
// to that of the last arrival.
func (g *graph) ratesOf(gaps []float64) []float64 {
	ends, day := make([]float64, len(g.Day)), 0.0
	for period, length := range g.Day {
		day += length
		ends[period] = day
	}
	rates, time := make([]float64, len(g.Day)), 0.0
	for _, gap := range gaps {
		time += gap
		period, atEnd := slices.BinarySearch(ends, math.Mod(time, day))
		if atEnd {
			period++
		}
		rates[period]++
	}
	days := math.Floor(time/day) + 1
	for period, length := range g.Day {
		rates[period] /= days * length
	}
	return rates
}

// pacedTime returns the time by which gaps with the given sum have elapsed at a pace. The pace is nil, or
// positive in some period.
func (g *graph) pacedTime(pace []float64, gaps float64) float64 {
	if pace == nil {
		return gaps
	}
	perDay := dailyMean(g.Day, pace) * g.dayLength()
	time, rest := math.Floor(gaps/perDay)*g.dayLength(), math.Mod(gaps, perDay)
	for period, length := range g.Day {
		if rest < pace[period]*length {
			return time + rest/pace[period]
		}
		time, rest = time+length, rest-pace[period]*length
	}
	return time
}

// dailyMean returns the mean over a day of values, one for each period, given the periods' lengths.
func dailyMean[T int | float64](day []float64, values []T) float64 {
	var sum, length float64
	for i, x := range values {
		sum, length = sum+float64(x)*day[i], length+day[i]
	}
	return sum / length
}
