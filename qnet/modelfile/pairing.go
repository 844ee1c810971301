package modelfile

import (
	"cmp"
	"slices"

	"github.com/lockstep/lockstep/internal/text/nearest"
	"github.com/lockstep/lockstep/qnet"
	"github.com/lockstep/lockstep/random"
)

// A pairedSequence holds service times or patience from the rows that a class's arrivals replay. Its
// station hands them out in turn, so each stays with its row only if exactly the customers of those rows
// reach the station, once each and in the order of their arrival.
type pairedSequence struct {
	table   field
	station string
}

// checkPairing warns of each of a class's paired sequences whose values may go to the customers of other rows.
func (r *reader) checkPairing(n *qnet.Network, c *qnet.Class, paired []pairedSequence) {
	if len(paired) == 0 {
		return
	}
	intact, fault := r.orderedPath(n, c)
	for _, p := range paired {
		if !intact[p.station] {
			r.warn(p.table, "its values may go to the customers of other rows, since "+fault+`, or use dist = "resample"`)
		}
	}
}

// checkChangedClass warns if a class that customers only change to has a sequence from a file that another
// class replays. It takes all rows in the file's order, whoever has changed.
func (r *reader) checkChangedClass(c classSpec, classes []classSpec) {
	if c.Enter != nil || len(c.Initial) > 0 {
		return
	}
	for _, table := range c.unordered {
		path := r.rows(table).path
		if i := slices.IndexFunc(classes, func(other classSpec) bool { return other.order != nil && other.order.path == path }); i >= 0 {
			r.warn(table.field, "its values may go to the customers of other rows, since they follow the file's order, and not the arrivals of class "+
				nearest.Quote(classes[i].Name)+`; keep those customers in that class, or use dist = "resample"`)
		}
	}
}

// orderedPath follows a class from its entry, and returns the stations that exactly its arrivals reach, in
// their order. It also says why the path ends, with a cure.
func (r *reader) orderedPath(n *qnet.Network, c *qnet.Class) (intact map[string]bool, fault string) {
	if hasBatches(c) {
		return nil, "each customer of a batch takes one; give each customer a row and remove batch"
	}
	intact, ways := map[string]bool{}, waysIn(n, c.Name)
	for route := c.Enter; ; {
		if len(route) != 1 || route[0].P != 1 || len(route[0].To) != 1 || cmp.Or(route[0].Class, c.Name) != c.Name {
			return intact, "not every arrival is sure to reach this station; give each path a class of its own, with where"
		}
		name := route[0].To[0]
		s, quoted := &n.Stations[r.stationNames.index[name]], nearest.Quote(name)
		switch {
		case c.Initial[name] > 0:
			return intact, "the initial customers at " + quoted + " take values too; give those a class of their own"
		case ways[name] > 1:
			return intact, "customers who come back to " + quoted + ", or change to this class, take values too; give those a class of their own"
		}
		intact[name], route = true, c.Route[name]
		if len(route) > 0 && !keepsOrder(s, c) {
			return intact, "customers can overtake each other or drop out at " + quoted + "; replay only the first station's times"
		}
	}
}

func hasBatches(c *qnet.Class) bool {
	if c.Sequences.Batch != nil {
		return slices.ContainsFunc(c.Sequences.Batch, func(size float64) bool { return size != 1 })
	}
	return c.Batch != random.Distribution{} && c.Batch != random.Constant(1)
}

// waysIn counts, by station, the branches by which customers arrive there in the named class.
func waysIn(n *qnet.Network, class string) map[string]int {
	ways := map[string]int{}
	for _, c := range n.Classes {
		eachBranch(&c, func(b qnet.Branch) {
			if b.P > 0 && cmp.Or(b.Class, c.Name) == class {
				for _, station := range b.To {
					ways[station]++
				}
			}
		})
	}
	return ways
}

// keepsOrder reports whether all customers of a class leave a station served, in the order in which they came.
func keepsOrder(s *qnet.Station, c *qnet.Class) bool {
	_, randomPatience := c.Patience[s.Name]
	dropsOut := s.Capacity > 0 || randomPatience || c.Sequences.Patience[s.Name] != nil || c.Baulk[s.Name] != nil
	service, drawn := c.Service[s.Name]
	isFixedDelay := s.Servers == qnet.Infinite && drawn && service == random.Constant(service.Mean())
	return !dropsOut && (isFixedDelay || s.Servers == 1 && s.Discipline == qnet.FIFO)
}
