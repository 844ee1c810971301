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
		loadsIn := g.periodLoads(g.traffic(nil))
		for period := range n.Day {
			if !yield(period, loadsIn(period)) {
				return
			}
		}
	}
}

// periodLoads returns a function that computes the stations' loads in a period. Loads are proportional
// to the paces, so the traffic equations are solved only once.
func (g *graph) periodLoads(t traffic) func(period int) []Load {
	return func(period int) []Load {
		loads := make([]Load, len(g.Stations))
		for _, d := range t.demands {
			in := &t.inflows[d.source]
			rate := in.rate
			if in.byPeriod != nil && !math.IsInf(d.visits, 1) { // a trap stays full when arrivals pause
				rate = in.byPeriod[period]
			}
			loads[d.at].add(rate, d.visits, d.work)
		}
		for at := range loads {
			loads[at].finish(&g.Stations[at], float64(g.Stations[at].serversIn(period)))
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
// the horizon. A horizon of 0 excludes no period. The argument withoutChoices returns the traffic of the
// customers who never choose the shortest line.
func (g *graph) overloads(t traffic, withoutChoices func() traffic, horizon float64) []overload {
	all := make([]overload, len(g.Stations))
	if len(g.Day) == 0 {
		return all
	}
	loadsIn, choices := g.periodLoads(t), g.choiceSets()
	start := 0.0
	for period, length := range g.Day {
		if horizon > 0 && start >= horizon {
			break
		}
		loads := loadsIn(period)
		discountChoices(loads, choices, func() []Load { return g.periodLoads(withoutChoices())(period) })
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
