package qnet

import (
	"fmt"
	"math"
	"slices"
	"strconv"
)

// classWarnings warns of a class with an infinite mean service time, customers who can never leave, no
// customers, or settings for stations that it never reaches.
func (g *graph) classWarnings(class int) (warnings []*Error) {
	c := &g.Classes[class]
	warn := func(message string, key ...string) {
		warnings = append(warnings, subjectOf("class", class, c.Name).errorAt(key, message))
	}
	if len(g.sourceClasses[class]) == 0 {
		warn("it has no customers, as nobody can take a branch that changes to it", "name")
		return warnings
	}
	var unused, traps []int
	for at, trapped := range g.traps(class) {
		name := g.Stations[at].Name
		if _, routed := c.Route[name]; !g.reached[class][at] && (routed || isSet(c.Service[name]) || isSet(c.Patience[name])) {
			unused = append(unused, at)
		}
		if trapped && !g.closed[class] {
			traps = append(traps, at)
		}
		if !g.closed[class] && g.reached[class][at] && math.IsInf(c.Service[name].Mean(), 1) {
			warn(fmt.Sprintf("its service at %q has an infinite mean, so no number of servers keeps up; use a shape above 1", name), "service", name)
		}
	}
	if unused != nil {
		warn(fmt.Sprintf("no route takes it to %s, so its service, patience and route there are not used", g.listStations(unused)), "service", g.Stations[unused[0]].Name)
	}
	if traps != nil {
		outcome := "never leave"
		if slices.ContainsFunc(g.sourceClasses[class], func(i int) bool { return g.Classes[i].hasArrivals() }) {
			outcome = "pile up"
		}
		warn(fmt.Sprintf("no route leads out of the network from %s, so its customers %s; at one of them, make the route's probabilities sum to less than 1", g.listStations(traps), outcome),
			"route", g.Stations[traps[0]].Name)
	}
	if c.isPaused() {
		warn("it has no arrivals in any period", "pace")
	}
	return warnings
}

// unusedSettings warns of the settings of a class that the rest of the network leaves without effect. The
// argument given is the class as the caller wrote it.
func (g *graph) unusedSettings(class int, given *Class) (warnings []*Error) {
	c := &g.Classes[class]
	warn := func(message string, key ...string) {
		warnings = append(warnings, subjectOf("class", class, c.Name).errorAt(key, message))
	}
	checkTies := func(r Route, name string, key ...string) {
		if i := slices.IndexFunc(r, func(b Branch) bool { return b.RandomTies && len(b.To) == 1 }); i >= 0 {
			warn(fmt.Sprintf("%s has random ties in a branch with the one station %q, where they have no effect", name, r[i].To[0]), append(key, strconv.Itoa(i), "ties")...)
		}
	}
	if len(given.Enter) > 0 && !c.enters() {
		warn("it has neither arrivals nor a population, so enter is not used", "enter")
	}
	if len(g.sourceClasses[class]) == 0 { // classWarnings says so
		return warnings
	}
	checkTies(c.Enter, "enter", "enter")
	for at := range g.Stations {
		s := &g.Stations[at]
		unused := func(key string, isGiven bool, reason string) {
			if isGiven && reason != "" {
				warn(fmt.Sprintf("%s.%s has no effect, as %s", key, s.Name, reason), key, s.Name)
			}
		}
		loss, baulk, renege := g.whyAlwaysServed(node{class, at})
		unused("patience", g.reached[class][at] && isSet(c.Patience[s.Name]) && s.Discipline == ProcessorSharing, renege)
		unused("baulk", c.baulksAt(s), baulk)
		unused("on_loss", len(c.OnLoss[s.Name]) > 0, loss)
		unused("on_baulk", len(c.OnBaulk[s.Name]) > 0, baulk)
		unused("on_renege", len(c.OnRenege[s.Name]) > 0, renege)
		for _, table := range c.routeTables() {
			if r := table.routes[s.Name]; len(r) > 0 {
				checkTies(r, table.key+"."+s.Name, table.key, s.Name)
			}
		}
	}
	return warnings
}

// whyAlwaysServed says why nobody at a node is turned away, why nobody baulks, and why nobody gives up. A
// reason is "" if that may happen.
func (g *graph) whyAlwaysServed(n node) (loss, baulk, renege string) {
	c, s := &g.Classes[n.class], &g.Stations[n.at]
	if !g.reached[n.class][n.at] {
		const reason = "no route takes the class there"
		return reason, reason, reason
	}
	const neverWaits = "the station has a server for everybody that it admits"
	if s.Capacity == 0 {
		loss = "the station has no capacity"
	}
	switch {
	case !c.baulksAt(s):
		baulk = "the class does not baulk there"
	case s.hasServerForAll():
		baulk = neverWaits
	}
	switch {
	case !isSet(c.Patience[s.Name]):
		renege = "the class has no patience there"
	case s.Discipline == ProcessorSharing:
		renege = "nobody waits under processor sharing"
	case s.hasServerForAll():
		renege = neverWaits
	}
	return loss, baulk, renege
}
