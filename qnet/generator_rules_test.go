package qnet_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/qnet"
	"github.com/lockstep/lockstep/random"
)

// A variety says what addRules may put in a network.
type variety struct {
	disciplines []qnet.Discipline
	baulk       []float64                       // the probabilities to choose from
	sequence    func() []float64                // of times, not all 0
	route       func(first, end int) qnet.Route // to the stations from first up to, but not including, end
	forward     bool                            // each route leads to later stations
}

// addRules adds disciplines, ends of shifts, baulking, routes for those not served, changes of class, initial
// customers, sequences and optional metrics to a network from generator.network or generator.constantNetwork.
// The result may have a cycle at one instant, and is otherwise valid.
func (m generator) addRules(n qnet.Network, v variety) qnet.Network {
	for i := range n.Stations {
		s := &n.Stations[i]
		s.Discipline, s.ByClass, s.NumberUpTo = v.disciplines[m.IntN(len(v.disciplines))], m.IntN(2) == 0, oneOf(m, 0, 1, 4)
		if s.Staffing != nil {
			if s.ShiftEnd = qnet.Preemption(m.IntN(3)); m.IntN(5) == 0 {
				s.Staffing[m.IntN(len(s.Staffing))] = qnet.Infinite
			}
		}
		if s.Discipline == qnet.ProcessorSharing {
			s.Preempt, s.ShiftEnd = qnet.NoPreemption, qnet.NoPreemption
		}
	}
	initial := map[string]int{} // by station, so that they fit the lowest capacity of 3
	for i := range n.Classes {
		c := &n.Classes[i]
		m.addSequences(n, c, v)
		m.addRefusals(n, c, v)
		if s := n.Stations[m.IntN(len(n.Stations))]; c.Population == 0 && m.IntN(3) == 0 {
			c.Initial = counts{s.Name: m.IntN(4 - initial[s.Name])}
			initial[s.Name] += c.Initial[s.Name]
		}
	}
	m.addClassChanges(n)
	return n
}

func (m generator) addSequences(n qnet.Network, c *qnet.Class, v variety) {
	q := &c.Sequences
	q.Service, q.Patience = lists{}, lists{}
	if c.Population == 0 && m.IntN(2) == 0 {
		c.Arrivals, q.Arrivals, q.RepeatArrivals = random.Distribution{}, v.sequence(), m.IntN(4) > 0
	}
	if c.Population == 0 && m.IntN(4) == 0 {
		c.Batch, q.Batch = random.Distribution{}, []float64{oneOf(m, 1.0, 3), 0, 1.6}
	}
	for _, s := range n.Stations {
		if m.IntN(2) == 0 {
			delete(c.Service, s.Name)
			q.Service[s.Name] = v.sequence()
		}
		if m.IntN(5) == 0 {
			delete(c.Patience, s.Name)
			q.Patience[s.Name] = v.sequence()
		}
	}
}

func (m generator) addRefusals(n qnet.Network, c *qnet.Class, v variety) {
	c.Baulk, c.OnLoss, c.OnBaulk, c.OnRenege = lists{}, routes{}, routes{}, routes{}
	for at, s := range n.Stations {
		if m.IntN(3) == 0 {
			for range 1 + m.IntN(3) {
				c.Baulk[s.Name] = append(c.Baulk[s.Name], oneOf(m, v.baulk...))
			}
		}
		for _, table := range []routes{c.OnLoss, c.OnBaulk, c.OnRenege} {
			first := at + 1
			if !v.forward && m.IntN(3) == 0 {
				first = 0
			}
			if first < len(n.Stations) && m.IntN(3) == 0 {
				table[s.Name] = v.route(first, len(n.Stations))
			}
		}
	}
}

// eachBranch calls visit for each branch of a class, apart from those of Enter, in a fixed order.
func eachBranch(n qnet.Network, c *qnet.Class, visit func(*qnet.Branch)) {
	for _, table := range []routes{c.Route, c.OnLoss, c.OnBaulk, c.OnRenege} {
		for _, s := range n.Stations {
			for i := range table[s.Name] {
				visit(&table[s.Name][i])
			}
		}
	}
}

// addClassChanges lets open classes change to open ones, and closed classes to closed ones. It then takes
// their own customers from some of the classes to which an earlier one changes.
func (m generator) addClassChanges(n qnet.Network) {
	changedTo := make([]bool, len(n.Classes))
	for i := range n.Classes {
		eachBranch(n, &n.Classes[i], func(b *qnet.Branch) {
			if j := m.IntN(len(n.Classes)); m.IntN(2) == 0 && (n.Classes[j].Population > 0) == (n.Classes[i].Population > 0) {
				b.Class, changedTo[j] = n.Classes[j].Name, changedTo[j] || j > i
			}
		})
	}
	for i := range n.Classes {
		if c := &n.Classes[i]; changedTo[i] && m.IntN(3) == 0 {
			c.Arrivals, c.Batch, c.Pace, c.Population, c.Enter = random.Distribution{}, random.Distribution{}, nil, 0, nil
			c.Sequences = qnet.Sequences{Service: c.Sequences.Service, Patience: c.Sequences.Patience}
		}
	}
}

// wholeNumbers returns a short sequence of small whole numbers.
func (m generator) wholeNumbers() []float64 {
	values := []float64{oneOf(m, 1.0, 2, 3)}
	for range m.IntN(6) {
		values = slices.Insert(values, m.IntN(len(values)+1), oneOf(m, 0.0, 1, 1, 2, 3, 5))
	}
	return values
}

// coincidingNetwork returns a random network without chance, in which many events coincide. It has no
// processor sharing, whose speeds would round the times.
func (m generator) coincidingNetwork(forward bool) qnet.Network {
	return m.addRules(m.constantNetwork(forward), variety{[]qnet.Discipline{qnet.FIFO, qnet.LIFO}, []float64{0, 1}, m.wholeNumbers, m.certainRoute, forward})
}

// coincidingSharedStation returns one station with processor sharing whose speeds are 0, 1/2 and 1, so that
// its times stay exact. Its services are positive.
func (m generator) coincidingSharedStation(forward bool) qnet.Network {
	n := m.constantNetwork(forward)
	for len(n.Stations) > 1 {
		n = m.constantNetwork(forward)
	}
	n = m.addRules(n, variety{[]qnet.Discipline{qnet.ProcessorSharing}, []float64{0, 1}, m.wholeNumbers, m.certainRoute, forward})
	s := &n.Stations[0]
	s.Servers, s.Capacity = min(s.Servers, 1), 2
	for i := range n.Classes {
		c := &n.Classes[i]
		c.Initial, c.Service, c.Sequences.Service = counts{s.Name: max(1-i, 0)}, nil, lists{s.Name: {oneOf(m, 1.0, 2), 1, oneOf(m, 1.0, 3)}}
		if isClosed := c.Population > 0 || c.Enter == nil; isClosed { // or it may be the class to which a closed one changes
			c.Initial = nil
		}
	}
	return n
}

// irregularNetwork returns a random network without chance, in which no two times are the same. So it can have
// processor sharing at any speed.
func (m generator) irregularNetwork(forward bool) qnet.Network {
	fresh := func() []float64 {
		values := make([]float64, 400)
		for i := range values {
			values[i] = 0.2 + 3*m.Float64()
		}
		return values
	}
	disciplines := []qnet.Discipline{qnet.ProcessorSharing, qnet.ProcessorSharing, qnet.FIFO, qnet.LIFO}
	n := m.addRules(m.constantNetwork(forward), variety{disciplines, []float64{0, 1}, fresh, m.certainRoute, forward})
	for i := range n.Classes {
		c := &n.Classes[i]
		if c.Enter != nil && c.Population == 0 {
			c.Arrivals, c.Sequences.Arrivals = random.Distribution{}, fresh()
		}
		for _, s := range n.Stations {
			c.Sequences.Service[s.Name] = fresh()
			if _, impatient := c.Patience[s.Name]; impatient {
				c.Sequences.Patience[s.Name] = fresh()
			}
		}
		c.Service, c.Patience = nil, nil
	}
	return n
}

// circlesAtOneInstant reports whether a network is rejected for a cycle of routes that takes no time.
func circlesAtOneInstant(n qnet.Network) bool {
	err := n.Validate()
	return err != nil && strings.Contains(err.Error(), "while no time passes")
}

// randomNetworksWithAllRules is randomNetworks with the rules of addRules, and with random ties.
func randomNetworksWithAllRules(empties bool) (all []qnet.Network) {
	count := 100
	if testing.Short() {
		count = 24
	} else if testkit.Full() {
		count = 300
	}
	for seed := uint64(0); len(all) < count; seed++ {
		m := generator{rand.New(rand.NewPCG(seed, 2))}
		n := m.addRules(m.network(empties), variety{
			[]qnet.Discipline{qnet.FIFO, qnet.LIFO, qnet.RandomOrder, qnet.ProcessorSharing}, []float64{0, 0.3, 0.8, 1}, m.wholeNumbers,
			func(first, end int) qnet.Route { return m.route(first, end, oneOf(m, 0.5, 1)) }, empties,
		})
		for i := range n.Classes {
			c := &n.Classes[i]
			randomTies := func(b *qnet.Branch) { b.RandomTies = m.IntN(2) == 0 }
			eachBranch(n, c, randomTies)
			for j := range c.Enter {
				randomTies(&c.Enter[j])
			}
		}
		if !circlesAtOneInstant(n) {
			all = append(all, n)
		}
	}
	return all
}
