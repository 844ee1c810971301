package qnet

import (
	"fmt"
	"iter"
	"math"
	"slices"
)

// PeriodLoads yields the index of each period of the day, and what [Network.Loads] would
// return if the paces and the staffing stayed as they are then. PerServer is infinite where
// there is work and no server. It yields nothing if the network is not valid or has no day.
func (n Network) PeriodLoads() iter.Seq2[int, []Load] {
	return func(yield func(int, []Load) bool) {
		g, err := n.graph()
		if err != nil || len(n.Day) == 0 {
			return
		}
		loadsIn := g.periodLoads()
		for period := range n.Day {
			if !yield(period, loadsIn(period)) {
				return
			}
		}
	}
}

// periodLoads returns a function that computes the stations' loads in a period. Loads are proportional
// to the paces, so the traffic equations are solved only once.
func (g *graph) periodLoads() func(period int) []Load {
	type demand struct {
		at            int
		rate, service float64 // the arrival rate at a pace of 1, and the mean service time
		pace          []float64
	}
	var demands []demand
	for i, c := range g.Classes {
		meanPace := 1.0
		if c.Pace != nil {
			meanPace = dailyMean(g.Day, c.Pace)
		}
		for at, rate := range g.rates(i) {
			if rate > 0 {
				demands = append(demands, demand{at, rate / meanPace, c.Service[g.Stations[at].Name].Mean(), c.Pace})
			}
		}
	}
	return func(period int) []Load {
		loads := make([]Load, len(g.Stations))
		for _, d := range demands {
			if d.pace != nil && !math.IsInf(d.rate, 1) {
				d.rate *= d.pace[period]
			}
			loads[d.at].Rate += d.rate
			if d.rate > 0 && d.service > 0 {
				loads[d.at].Work += d.rate * d.service
			}
		}
		for at := range loads {
			l, s := &loads[at], &g.Stations[at]
			l.Station = s.Name
			if s.Servers != Infinite && l.Work > 0 {
				l.PerServer = l.Work / float64(s.serversIn(period))
			}
		}
		return loads
	}
}

func (s *Station) serversIn(period int) int {
	if s.Staffing == nil {
		return s.Servers
	}
	return s.Staffing[period]
}

// An overload describes the periods in which a station has more work than it can do.
type overload struct {
	count      int     // the number of such periods
	worst      int     // the index of the one with the highest load
	start, end float64 // of the worst period
	load       float64 // per server, in the worst period
}

// overloads returns the overload of each station, over the periods of the first day that begin before
// the horizon. A horizon of 0 excludes no period.
func (g *graph) overloads(horizon float64) []overload {
	all := make([]overload, len(g.Stations))
	if len(g.Day) == 0 {
		return all
	}
	loadsIn, choices := g.periodLoads(), g.choiceSets()
	var loadsWithoutChoicesIn func(int) []Load
	if len(choices) > 0 {
		loadsWithoutChoicesIn = g.without(isChoice).periodLoads()
	}
	start := 0.0
	for period, length := range g.Day {
		if horizon > 0 && start >= horizon {
			break
		}
		loads := loadsIn(period)
		discountChoices(loads, choices, func() []Load { return loadsWithoutChoicesIn(period) })
		for at, l := range loads {
			if o := &all[at]; l.PerServer >= 1-roundingTolerance && l.Work <= maxLoad {
				o.count++
				if l.PerServer > o.load {
					o.worst, o.start, o.end, o.load = period, start, start+length, l.PerServer
				}
			}
		}
		start += length
	}
	return all
}

func (o overload) String() string {
	text := fmt.Sprintf("it is overloaded in period %d, from %.10g to %.10g: ", o.worst+1, o.start, o.end)
	if math.IsInf(o.load, 1) {
		text += "customers arrive, and it has no server"
	} else {
		text += "its load is " + formatLoad(o.load)
	}
	if o.count > 1 {
		text += fmt.Sprintf("; that is the worst of %d such periods", o.count)
	}
	return text
}

// isUnstaffedAt reports whether station s has servers in some period, but none at the given time.
func (g *graph) isUnstaffedAt(s *Station, time float64) bool {
	if s.Staffing == nil || slices.Max(s.Staffing) == 0 || math.IsInf(time, 0) {
		return false
	}
	period := 0
	for rest := math.Mod(time, g.dayLength()); period < len(g.Day)-1 && rest >= g.Day[period]; period++ {
		rest -= g.Day[period]
	}
	return s.Staffing[period] == 0
}
