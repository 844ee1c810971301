package report

import (
	"slices"

	"github.com/lockstep/lockstep/qnet"
)

// A wayOut is a route from a station, and the cause for which a customer takes it: "" after service.
type wayOut struct {
	cause string
	route qnet.Route
}

// waysOut returns a class's route after service at a station, and then its routes for those not served.
func waysOut(c qnet.Class, station string) []wayOut {
	return []wayOut{{"", c.Route[station]}, {"if turned away", c.OnLoss[station]}, {"after baulking", c.OnBaulk[station]}, {"after giving up", c.OnRenege[station]}}
}

// enters reports whether a class has customers who take its route Enter.
func enters(c qnet.Class) bool { return c.Population > 0 || gapsOf(c).isSet() }

func hasOwnCustomers(c qnet.Class) bool { return enters(c) || len(c.Initial) > 0 }

// A reach says where the customers of a network can go, by all routes and changes of class.
type reach struct {
	visits  [][]bool // by class and station
	origins [][]int  // by class: the closed classes in which its customers enter; nil for an open class
}

func newReach(n qnet.Network) *reach {
	r := &reach{origins: make([][]int, len(n.Classes))}
	stations, classes := map[string]int{}, map[string]int{}
	for at, s := range n.Stations {
		stations[s.Name] = at
	}
	for i, c := range n.Classes {
		classes[c.Name], r.visits = i, append(r.visits, make([]bool, len(n.Stations)))
	}
	changes := make([][]int, len(n.Classes)) // by class: the classes that its customers have at their next stations
	var follow func(class int, route qnet.Route)
	visit := func(class int, station string) {
		if visited := &r.visits[class][stations[station]]; !*visited {
			*visited = true
			for _, way := range waysOut(n.Classes[class], station) {
				follow(class, way.route)
			}
		}
	}
	follow = func(class int, route qnet.Route) {
		for _, b := range route {
			if b.P == 0 {
				continue
			}
			next := class
			if b.Class != "" {
				next = classes[b.Class]
			}
			if !slices.Contains(changes[class], next) {
				changes[class] = append(changes[class], next)
			}
			for _, station := range b.To {
				visit(next, station)
			}
		}
	}
	for i, c := range n.Classes {
		if enters(c) {
			follow(i, c.Enter)
		}
		for station := range c.Initial {
			visit(i, station)
		}
	}
	for origin, c := range n.Classes {
		for pending := []int{origin}; c.Population > 0 && len(pending) > 0; pending = pending[1:] {
			if class := pending[0]; !slices.Contains(r.origins[class], origin) {
				r.origins[class], pending = append(r.origins[class], origin), append(pending, changes[class]...)
			}
		}
	}
	return r
}

// exitText says what a customer of a class does who takes no branch of a route.
func (r *reach) exitText(class int) string {
	if r.origins[class] != nil {
		return "start again"
	}
	return "leave"
}
