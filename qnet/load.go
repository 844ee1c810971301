package qnet

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// A Load is the demand that the open classes put on a station in the long run, assuming that nobody is
// turned away or gives up. Customers who choose the shortest line are assumed to divide in proportion
// to the stations' speeds. The last digits may differ between machines.
type Load struct {
	Station string
	// Rate is the number of arrivals in a unit of time, and Work the mean number of
	// servers that they keep busy. Both are infinite where open customers never leave.
	Rate, Work float64
	// PerServer is Work divided by the mean number of servers. It is 0 if Servers is [Infinite].
	PerServer float64
}

// Loads returns the load of each station, or nil if the network is not valid.
func (n Network) Loads() []Load {
	g, err := n.graph()
	if err != nil {
		return nil
	}
	return g.loads(includeAll)
}

func includeAll(*Class, *Station) bool { return true }

// loads returns the load of each station. A class's work at a station counts only if wanted is true
// for the pair; its arrivals always count.
func (g *graph) loads(wanted func(*Class, *Station) bool) []Load {
	loads := make([]Load, len(g.Stations))
	for i := range g.Classes {
		c := &g.Classes[i]
		for at, rate := range g.rates(i) {
			s := &g.Stations[at]
			loads[at].Rate += rate
			if rate > 0 && c.Service[s.Name].Mean() > 0 && wanted(c, s) {
				loads[at].Work += rate * c.Service[s.Name].Mean()
			}
		}
	}
	for at := range loads {
		l, s := &loads[at], &g.Stations[at]
		l.Station = s.Name
		if s.Servers != Infinite && l.Work > 0 {
			l.PerServer = l.Work / g.meanServers(s)
		}
	}
	return loads
}

func (g *graph) meanServers(s *Station) float64 {
	if s.Staffing == nil {
		return float64(s.Servers)
	}
	return dailyMean(g.Day, s.Staffing)
}

// dailyMean returns the mean over a day of values, one for each period, given the periods' lengths.
func dailyMean[T int | float64](day []float64, values []T) float64 {
	var sum, length float64
	for i, x := range values {
		sum, length = sum+float64(x)*day[i], length+day[i]
	}
	return sum / length
}

// inflow returns the rate at which the customers of a class come from outside, averaged over the day. It
// is 0 for a closed class.
func (g *graph) inflow(c *Class) float64 {
	if c.Population > 0 {
		return 0
	}
	rate := 1 / c.Arrivals.Mean()
	if c.Pace != nil {
		rate *= dailyMean(g.Day, c.Pace)
	}
	if isSet(c.Batch) {
		rate *= c.Batch.Mean()
	}
	return rate
}

// eachTarget calls visit for each station to which route r leads, with the probability that a customer
// of class c goes there. A choice of the shortest line is split in proportion to the stations' speeds.
func (g *graph) eachTarget(c *Class, r Route, visit func(at int, p float64)) {
	speed := func(name string) float64 {
		const maxSpeed = 1e100 // keeps the sum of the speeds finite and above 0
		s := g.meanServers(&g.Stations[g.index[name]]) / max(c.Service[name].Mean(), 1/maxSpeed)
		return max(s, 1/maxSpeed)
	}
	for _, b := range r.taken() {
		total := 0.0
		for _, name := range b.To {
			total += speed(name)
		}
		for _, name := range b.To {
			visit(g.index[name], b.P*(speed(name)/total))
		}
	}
}

// traps reports for each station whether it is a trap: the class can reach it, and from there can never
// leave the network. It searches backwards from the stations that have a way out.
func (g *graph) traps(class int) []bool {
	c, trapped := &g.Classes[class], slices.Clone(g.reached[class])
	feeders, pending := make([][]int, len(trapped)), []int(nil)
	for at, s := range g.Stations {
		if trapped[at] {
			g.eachTarget(c, c.Route[s.Name], func(to int, _ float64) { feeders[to] = append(feeders[to], at) })
			if c.Route[s.Name].leaving() > 0 {
				pending = append(pending, at)
			}
		}
	}
	for ; len(pending) > 0; pending = pending[1:] {
		if at := pending[0]; trapped[at] {
			trapped[at], pending = false, append(pending, feeders[at]...)
		}
	}
	return trapped
}

// rates solves the traffic equations of a class, and returns its arrival rate at each station. The
// rate is +Inf at a trap, and 0 everywhere for a closed class.
func (g *graph) rates(class int) []float64 {
	c, rates := &g.Classes[class], make([]float64, len(g.Stations))
	inflow := g.inflow(c)
	if !(inflow > 0) {
		return rates
	}
	var stations []int
	row := map[int]int{} // by station: its row in the equations; a trap has none
	for at, trapped := range g.traps(class) {
		if trapped {
			rates[at] = math.Inf(1)
		} else if g.reached[class][at] {
			row[at], stations = len(stations), append(stations, at)
		}
	}
	if len(stations) == 0 {
		return rates
	}
	// a is the identity minus the transposed routing matrix, with the probabilities of entering as a last column.
	n := len(stations)
	a := mat.NewDense(n, n+1, nil)
	add := func(column int, r Route, sign float64) {
		g.eachTarget(c, r, func(to int, p float64) {
			if i, hasRow := row[to]; hasRow {
				a.Set(i, column, a.At(i, column)+sign*p)
			}
		})
	}
	add(n, c.Enter, 1)
	for j, at := range stations {
		a.Set(j, j, 1)
		add(j, c.Route[g.Stations[at].Name], -1)
	}
	var visits mat.VecDense
	_ = visits.SolveVec(a.Slice(0, n, 0, n), a.ColView(n)) // every station here has a way out, so the matrix is at worst ill-conditioned
	for i, at := range stations {
		rates[at] = inflow * atLeastZero(visits.AtVec(i))
	}
	return rates
}
