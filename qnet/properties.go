package qnet

import (
	"slices"

	"github.com/lockstep/lockstep/random"
)

// This file has the facts about one route, class or station that several analyses need.

// roundingTolerance is how far from 1 a sum of probabilities, or a load, may be and still count as 1.
const roundingTolerance = 1e-9

func (r Route) sum() (total float64) {
	for _, b := range r {
		total += b.P
	}
	return total
}

// leaving returns the probability of taking no branch, and so of leaving the network.
func (r Route) leaving() float64 {
	if rest := 1 - r.sum(); rest > roundingTolerance {
		return rest
	}
	return 0
}

// taken returns the branches whose probability is not 0.
func (r Route) taken() Route {
	return slices.DeleteFunc(slices.Clone(r), func(b Branch) bool { return b.P == 0 })
}

// isSet reports whether d is not the zero Distribution, which stands for a field that was left out.
func isSet(d random.Distribution) bool { return d != random.Distribution{} }

func isConstant(d random.Distribution) bool { return d == random.Constant(d.Mean()) }

// A routeTable is one of a class's maps from stations to routes, with its key in the model file.
type routeTable struct {
	key    string
	routes map[string]Route
}

// routeTables returns the routes after service, and then those of the customers who are not served.
func (c *Class) routeTables() [4]routeTable {
	return [4]routeTable{{"route", c.Route}, {"on_loss", c.OnLoss}, {"on_baulk", c.OnBaulk}, {"on_renege", c.OnRenege}}
}

func (c *Class) hasArrivals() bool { return isSet(c.Arrivals) || c.Sequences.Arrivals != nil }

// arrivalsEnd reports whether the class's arrivals are a sequence that does not repeat.
func (c *Class) arrivalsEnd() bool { return c.Sequences.Arrivals != nil && !c.Sequences.RepeatArrivals }

// isPaused reports whether the class has a pace of 0 all day.
func (c *Class) isPaused() bool { return c.Pace != nil && slices.Max(c.Pace) == 0 }

// enters reports whether the class has customers who take the route Enter.
func (c *Class) enters() bool { return c.hasArrivals() || c.Population > 0 }

// hasOwnCustomers reports whether customers can start in the class. An Initial count of 0 is enough, so
// that a sweep of the count may include it.
func (c *Class) hasOwnCustomers() bool { return c.enters() || len(c.Initial) > 0 }

// baulksAt reports whether the class has a positive probability of baulking at some line of station s.
func (c *Class) baulksAt(s *Station) bool {
	return slices.ContainsFunc(c.Baulk[s.Name], func(p float64) bool { return p > 0 })
}

// givesUpAt reports whether the class has a patience that counts at station s. It sees a sequence only in
// a [graph]'s copy of the class.
func (c *Class) givesUpAt(s *Station) bool {
	return isSet(c.Patience[s.Name]) && s.Discipline != ProcessorSharing
}

// serverRange returns the lowest and the highest number of servers in the day.
func (s *Station) serverRange() (fewest, most int) {
	if s.Staffing == nil {
		return s.Servers, s.Servers
	}
	return slices.Min(s.Staffing), slices.Max(s.Staffing)
}

// classesChangedTo returns the names of the classes that a branch of another class names, whether or not a
// customer can take that branch.
func (n Network) classesChangedTo() map[string]bool {
	named := map[string]bool{}
	for i := range n.Classes {
		for _, table := range n.Classes[i].routeTables() {
			for _, r := range table.routes {
				for _, b := range r {
					if b.Class != "" && b.Class != n.Classes[i].Name {
						named[b.Class] = true
					}
				}
			}
		}
	}
	return named
}
