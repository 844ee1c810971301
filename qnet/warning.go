package qnet

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Warnings returns what can run in a network, but is probably a mistake: an overloaded
// station, customers who never leave, a possible deadlock, and parts that have no
// effect. It returns nil unless the network is valid.
func (n Network) Warnings() (warnings []*Error) {
	g, err := n.graph()
	if err != nil {
		return nil
	}
	offered := g.loads(everywhere)
	patient := offered
	if slices.ContainsFunc(n.Classes, func(c Class) bool { return len(c.Patience) > 0 }) {
		patient = g.loads(func(c *Class, s *Station) bool { return !isSet(c.Patience[s.Name]) })
	}
	for at := range n.Stations {
		warnings = append(warnings, g.stationWarnings(at, offered[at].PerServer, patient[at].PerServer)...)
	}
	for i := range n.Classes {
		warnings = append(warnings, g.classWarnings(i)...)
	}
	if cycle := g.blockingCycle(); cycle != nil {
		warnings = append(warnings, subjectOf("station", cycle[0], n.Stations[cycle[0]].Name).errorAt([]string{"full"},
			fmt.Sprintf("it and %s can block each other for ever; the metric network.deadlock says how often they do", g.list(cycle[1:]))))
	}
	return warnings
}

// stationWarnings takes the load per server of all classes, and of those that never give up.
func (g *graph) stationWarnings(at int, offered, patient float64) (warnings []*Error) {
	s := &g.Stations[at]
	warn := func(key, message string) {
		warnings = append(warnings, subjectOf("station", at, s.Name).errorAt([]string{key}, message))
	}
	overloaded := fmt.Sprintf("it is overloaded, with %.3g times the work that its servers can do", offered)
	switch {
	case !slices.ContainsFunc(g.reached, func(reached []bool) bool { return reached[at] }):
		warn("name", "no class can reach it; lead a route there, or remove it")
	case g.meanServers(s) == 0:
		warn("servers", "it has no server in any period, so nobody is served there")
	case offered < 1-rounding || offered > maxLoad:
	case s.Capacity > 0 && s.Blocks:
		warn("servers", overloaded+", so it will hold up the stations before it")
	case s.Capacity > 0:
		warn("servers", overloaded+", so it will turn many away")
	case patient < 1-rounding:
		warn("servers", overloaded+", so many will give up")
	default:
		warn("servers", overloaded+"; unless fewer reach it, its queue grows without bound and the results depend on the horizon")
	}
	if s.Blocks && s.Capacity == 0 {
		warn("full", "it blocks when it is full, but has no capacity; give it one")
	}
	return warnings
}

// maxLoad leaves out the infinite load of customers who never leave, which has a warning of its own.
const maxLoad = 1e300

func (g *graph) classWarnings(class int) (warnings []*Error) {
	c := &g.Classes[class]
	warn := func(message string, key ...string) {
		warnings = append(warnings, subjectOf("class", class, c.Name).errorAt(key, message))
	}
	var unused, traps []int
	for at, trapped := range g.traps(class) {
		name := g.Stations[at].Name
		if _, routed := c.Route[name]; !g.reached[class][at] && (routed || isSet(c.Service[name]) || isSet(c.Patience[name])) {
			unused = append(unused, at)
		}
		if trapped && c.Population == 0 {
			traps = append(traps, at)
		}
	}
	if unused != nil {
		warn(fmt.Sprintf("no route takes it to %s, so what it has for that is not used", g.list(unused)), "service", g.Stations[unused[0]].Name)
	}
	if traps != nil {
		warn(fmt.Sprintf("no route leads out of the network from %s, so its customers pile up; let the probabilities of one sum to less than 1", g.list(traps)),
			"route", g.Stations[traps[0]].Name)
	}
	if c.Pace != nil && slices.Max(c.Pace) == 0 {
		warn("it has no arrivals in any period", "pace")
	}
	return warnings
}

// list names the first few of some stations.
func (g *graph) list(stations []int) string {
	const most = 5
	var names []string
	for _, at := range stations[:min(len(stations), most)] {
		names = append(names, strconv.Quote(g.Stations[at].Name))
	}
	if len(stations) > most {
		names = append(names, fmt.Sprintf("%d more", len(stations)-most))
	}
	return strings.Join(names, ", ")
}
