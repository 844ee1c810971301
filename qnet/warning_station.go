package qnet

import (
	"fmt"
	"slices"
)

// A stationLoad holds the figures from which a station's overload is judged. All are loads per server.
type stationLoad struct {
	offered float64 // from all open customers
	patient float64 // from those who would neither baulk nor give up at a long line
	lasting float64 // from the classes whose arrivals never end
	periods overload
}

// stationWarnings returns the warnings about a station.
func (g *graph) stationWarnings(at int, load stationLoad, horizon float64) (warnings []*Error) {
	s := &g.Stations[at]
	warn := func(key, message string) {
		warnings = append(warnings, subjectOf("station", at, s.Name).errorAt([]string{key}, message))
	}
	const full = 1 - roundingTolerance
	overloaded := "it is overloaded: its load is " + formatLoad(load.offered)
	switch {
	case !slices.ContainsFunc(g.reached, func(reached []bool) bool { return reached[at] }):
		warn("name", "no class can reach it; lead a route there, or remove it")
	case g.meanServers(s) == 0:
		warn("servers", "it has no server in any period, so nobody is served there")
	case load.offered < full && load.periods.count > 0:
		warn("servers", load.periods.String())
	case load.offered < full || load.offered > maxLoad: // no warning
	case s.Capacity > 0 && s.Blocks && g.followsAnother(at):
		warn("servers", overloaded+", so it will hold up the stations before it")
	case s.Capacity > 0:
		warn("servers", overloaded+", so it will turn many customers away")
	case load.patient < full:
		warn("servers", overloaded+", and many customers will "+g.waysToLeaveUnserved(s))
	case load.lasting < full:
		warn("servers", overloaded+" until the sequence of arrivals ends")
	default:
		warn("servers", overloaded+"; unless fewer customers reach it, its queue grows without bound and the results depend on the horizon")
	}
	if s.Blocks && s.Capacity == 0 {
		warn("full", "it blocks when it is full, but has no capacity; give it one")
	}
	if g.Drain && g.isUnstaffedAt(s, horizon) {
		warn("servers", "it has no server at the horizon, when arrivals stop, so its customers wait for its next shift; to have the staff stay, add servers to the period that contains the horizon")
	}
	if s.ShiftEnd != NoPreemption && s.Staffing == nil {
		warn("shift_end", "it has no shifts, so shift_end has no effect; give it a list of servers, one for each period")
	}
	if s.Discipline != FIFO && s.hasServerForAll() {
		warn("discipline", "it has a server for everybody that it admits, so its discipline has no effect")
	}
	return warnings
}

// hasServerForAll reports whether every customer who is not turned away finds a free server.
func (s *Station) hasServerForAll() bool {
	fewest, _ := s.serverRange()
	return fewest == Infinite || s.Capacity > 0 && s.Capacity <= fewest
}

// waysToLeaveUnserved says what the customers of station s do about a long line.
func (g *graph) waysToLeaveUnserved(s *Station) string {
	switch {
	case !slices.ContainsFunc(g.Classes, func(c Class) bool { return c.baulksAt(s) }):
		return "give up"
	case !slices.ContainsFunc(g.Classes, func(c Class) bool { return c.givesUpAt(s) }):
		return "baulk"
	}
	return "baulk or give up"
}

// formatLoad writes a load per server as a percentage.
func formatLoad(load float64) string {
	if load >= 10 && load < 1e6 { // %.4g would soon use an exponent
		return fmt.Sprintf("%.0f%%", 100*load)
	}
	return fmt.Sprintf("%.4g%%", 100*load)
}

// followsAnother reports whether a customer can come to a station straight from another one.
func (g *graph) followsAnother(at int) bool {
	follows := false
	g.eachMoveFromServer(func(from, to int) { follows = follows || to == at && from != at })
	return follows
}

// A load above maxLoad counts as infinite, and gets no warning of overload. It comes from customers
// who never leave or from an infinite mean, and each of those has a warning of its own.
const maxLoad = 1e300
