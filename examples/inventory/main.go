// Inventory compares (s, S) policies for a stock: at each month's review, if fewer
// than s items are in stock or on order, order enough to make S.
// It runs as ordinary Go until go generate has written its kernels.
package main

//go:generate go tool unify

import (
	"context"
	"fmt"
	"log"

	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

const (
	demand sim.Kind = iota
	review
	delivery // its id is the number of items
)

// The costs.
const (
	perOrder, perItem = 32, 3 // of placing an order, and of each item in it
	toHold, toOwe     = 1, 5  // of one item for a month: in stock, and owed to a customer
)

// Store is the model of the stock. Times are in months. Demand that finds no stock
// is backlogged, and makes the stock negative.
//
//lockstep:unify
type Store struct {
	Low, High int // s and S

	stock, onOrder      int
	gaps, sizes, delays random.Stream
	ordering            sim.Counter `sim:"-"` // the cost of orders; the tag keeps a statistic out of the results
	keeping             sim.Level   `sim:"-"` // the current cost for a month of the items held or owed
	cost                sim.Tally   // the mean total cost of a month
}

func (m *Store) Start(s *sim.Sim) {
	m.change(s, 60) // the initial stock
	s.Schedule(0, review, 0)
	s.Schedule(m.gaps.Exponential(0.1), demand, 0)
}

func (m *Store) Handle(s *sim.Sim, e sim.Event) {
	switch e.Kind {
	case demand:
		m.change(s, -1-m.sizes.Poisson(1.5))
		s.Schedule(m.gaps.Exponential(0.1), demand, 0)
	case review:
		// Drawing a delay every month, even without an order, gives all policies the same delays.
		delay := m.delays.Uniform(0.5, 1)
		if position := m.stock + m.onOrder; position < m.Low {
			items := m.High - position
			m.onOrder += items
			m.ordering.Add(float64(perOrder + perItem*items))
			s.Schedule(delay, delivery, items)
		}
		s.Schedule(1, review, 0)
	case delivery:
		m.onOrder -= e.ID
		m.change(s, e.ID)
	}
}

// change adds items, which may be negative, to the stock, and updates the cost of keeping it.
func (m *Store) change(s *sim.Sim, items int) {
	m.stock += items
	m.keeping.Set(s, float64(max(toHold*m.stock, -toOwe*m.stock)))
}

func (m *Store) Finish(s *sim.Sim) { m.cost.Add(m.ordering.Total()/s.Measured() + m.keeping.Mean(s)) }

var policies = sim.Sweep(Store{},
	sim.Vary("s", func(m *Store, s int) { m.Low = s }, 20, 25, 30),
	sim.Vary("S", func(m *Store, s int) { m.High = s }, 55, 60, 65, 70),
)

func main() {
	results, err := sim.Compare(context.Background(), policies, sim.Options{Horizon: 120, Replications: 200})
	if err != nil {
		log.Fatal(err)
	}
	best, err := results.Lowest("cost")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(results)
	for _, r := range best {
		fmt.Println("may be the cheapest:", r.Scenario)
	}
}
