package qnet

import "slices"

// A Load is the demand that the arrivals of the open classes put on a station in the long run, assuming
// that nobody is turned away, baulks or gives up. So Initial customers and retries add nothing to it. A
// sequence of arrivals that ends counts with its rate while it lasts. Customers who choose the shortest
// line are assumed to divide in proportion to the stations' speeds.
//
// The last digits may differ between machines. Where changes of class join over 1,000 pairs of a class and
// a station in one cycle, the figures come from a bounded iteration, and may be approximate.
type Load struct {
	Station string
	// Rate is the number of arrivals in a unit of time, and Work the mean number of
	// servers that they keep busy. Both are infinite where open customers never leave.
	Rate, Work float64
	// PerServer is Work divided by the mean number of servers. It is 0 if they are [Infinite] at any time.
	PerServer float64
}

// Loads returns the load of each station, or nil if the network is not valid.
func (n Network) Loads() []Load {
	g, err := n.graph()
	if err != nil {
		return nil
	}
	return g.loads(g.traffic(nil), func(d demand) float64 { return d.work })
}

// loads returns the load of each station. The function work says how much of a demand's work counts; its
// arrivals always count.
func (g *graph) loads(t traffic, work func(demand) float64) []Load {
	loads := make([]Load, len(g.Stations))
	for _, d := range t.demands {
		loads[d.at].add(t.inflows[d.source].rate, d.visits, work(d))
	}
	for at := range loads {
		loads[at].finish(&g.Stations[at], g.meanServers(&g.Stations[at]))
	}
	return loads
}

// add adds the customers who enter the network at a rate, each of whom brings the station some visits and
// some work. Any of the three may be infinite, and a product with 0 is then 0.
func (l *Load) add(rate, visits, work float64) {
	if rate > 0 {
		l.Rate += rate * visits
		if work > 0 {
			l.Work += rate * work
		}
	}
}

// finish sets the fields that depend on the station and on its number of servers.
func (l *Load) finish(s *Station, servers float64) {
	l.Station = s.Name
	if servers != Infinite && l.Work > 0 {
		l.PerServer = l.Work / servers
	}
}

// meanServers returns the mean number of servers over the day, or Infinite if any period has that many.
func (g *graph) meanServers(s *Station) float64 {
	switch {
	case s.Staffing == nil:
		return float64(s.Servers)
	case slices.Contains(s.Staffing, Infinite):
		return Infinite
	}
	return dailyMean(g.Day, s.Staffing)
}
