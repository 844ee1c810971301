package qnet

import (
	"fmt"
	"maps"
	"math"
	"math/bits"
	"slices"
	"strconv"
	"strings"

	"github.com/lockstep/lockstep/sim"
)

// Warnings describes likely mistakes in a valid network that is run to the horizon: an overloaded station
// or period, customers who never leave, a possible deadlock, settings that have no effect, and times
// of an unlikely size. It returns nil if the network is not valid.
func (n Network) Warnings(horizon float64) (warnings []*Error) {
	g, err := n.graph()
	if err != nil {
		return nil
	}
	offered := g.loads(includeAll)
	patient := offered
	if slices.ContainsFunc(n.Classes, func(c Class) bool { return len(c.Patience) > 0 }) {
		patient = g.loads(func(c *Class, s *Station) bool { return !isSet(c.Patience[s.Name]) })
	}
	discountChoices(offered, g.choiceSets(), func() []Load { return g.without(isChoice).loads(includeAll) })
	overloads := g.overloads(horizon)
	for at := range n.Stations {
		warnings = append(warnings, g.stationWarnings(at, offered[at].PerServer, patient[at].PerServer, overloads[at], horizon)...)
	}
	for i := range n.Classes {
		warnings = append(warnings, g.classWarnings(i)...)
	}
	warnings = append(warnings, g.timeWarnings(horizon)...)
	if cycle := g.blockingCycle(); cycle != nil {
		warnings = append(warnings, subjectOf("station", cycle[0], n.Stations[cycle[0]].Name).errorAt([]string{"full"},
			fmt.Sprintf("it and %s can block each other for ever; the metric network.deadlock says how often they do", g.listStations(cycle[1:]))))
	}
	return warnings
}

// warningsOf returns the warnings of the scenarios as text. Computing the loads takes time in the cube
// of the number of stations, so a large study is checked only in part.
func warningsOf(scenarios []sim.Scenario[Network], horizon float64) (warnings []string) {
	const maxWarnings, maxWork = 50, 1e9
	work := 0.0
	for i, s := range scenarios {
		if len(warnings) >= maxWarnings || work > maxWork {
			return append(warnings, fmt.Sprintf("only the first %d of %d scenarios were checked for overload and the like", i, len(scenarios)))
		}
		stations := float64(len(s.Model.Stations))
		work += float64(len(s.Model.Classes)) * stations * (stations*stations + float64(len(s.Model.Day)))
		for _, w := range s.Model.Warnings(horizon) {
			if s.Name != "" {
				w.Message += " (in scenario " + s.Name + ")"
			}
			warnings = append(warnings, w.Message)
		}
	}
	return warnings
}

// choiceSets returns the stations of each choice of the shortest line.
func (g *graph) choiceSets() (all [][]int) {
	for _, c := range g.Classes {
		for _, b := range slices.Concat(append(slices.Collect(maps.Values(c.Route)), c.Enter)...).taken() {
			if isChoice(&c, b) {
				stations := make([]int, len(b.To))
				for i, name := range b.To {
					stations[i] = g.index[name]
				}
				all = append(all, stations)
			}
		}
	}
	return all
}

// discountChoices changes loads so that a station does not count as overloaded merely because of
// customers who could choose another station with spare capacity. Only a run can tell how those
// customers really divide. The load of such a station is replaced by its entry in withoutChoices(),
// which leaves out all customers who choose. The argument choices comes from [graph.choiceSets].
func discountChoices(loads []Load, choices [][]int, withoutChoices func() []Load) {
	var relieved []int
	hasSpareCapacity := func(at int) bool { return loads[at].PerServer < 1 }
	for _, stations := range choices {
		if slices.ContainsFunc(stations, hasSpareCapacity) {
			relieved = append(relieved, slices.DeleteFunc(slices.Clone(stations), hasSpareCapacity)...)
		}
	}
	if len(relieved) > 0 {
		withoutChoice := withoutChoices()
		for _, at := range relieved {
			loads[at] = withoutChoice[at]
		}
	}
}

// stationWarnings returns the warnings about a station. The argument offered is its load per server from
// all classes, and patient is its load per server from the classes that never give up there. The
// argument periods describes the periods of the day in which it is overloaded.
func (g *graph) stationWarnings(at int, offered, patient float64, periods overload, horizon float64) (warnings []*Error) {
	s := &g.Stations[at]
	warn := func(key, message string) {
		warnings = append(warnings, subjectOf("station", at, s.Name).errorAt([]string{key}, message))
	}
	overloaded := "it is overloaded: its load is " + formatLoad(offered)
	switch {
	case !slices.ContainsFunc(g.reached, func(reached []bool) bool { return reached[at] }):
		warn("name", "no class can reach it; lead a route there, or remove it")
	case g.meanServers(s) == 0:
		warn("servers", "it has no server in any period, so nobody is served there")
	case offered < 1-roundingTolerance && periods.count > 0:
		warn("servers", periods.String())
	case offered < 1-roundingTolerance || offered > maxLoad: // no warning
	case s.Capacity > 0 && s.Blocks && g.followsAnother(at):
		warn("servers", overloaded+", so it will hold up the stations before it")
	case s.Capacity > 0:
		warn("servers", overloaded+", so it will turn many customers away")
	case patient < 1-roundingTolerance:
		warn("servers", overloaded+", and many customers will give up")
	default:
		warn("servers", overloaded+"; unless fewer customers reach it, its queue grows without bound and the results depend on the horizon")
	}
	if s.Blocks && s.Capacity == 0 {
		warn("full", "it blocks when it is full, but has no capacity; give it one")
	}
	if g.Drain && g.isUnstaffedAt(s, horizon) {
		warn("servers", "it has no server at the horizon, when arrivals stop, so its customers wait for its next shift; to have the staff stay, add servers to the period that contains the horizon")
	}
	return warnings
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
	leadsThere := func(r Route) bool {
		return slices.ContainsFunc(r.taken(), func(b Branch) bool { return slices.Contains(b.To, g.Stations[at].Name) })
	}
	for class, c := range g.Classes {
		for from, reached := range g.reached[class] {
			// A customer of a closed class who leaves enters again at once.
			if reached && from != at && (leadsThere(c.Route[g.Stations[from].Name]) || c.Population > 0 && leadsThere(c.Enter)) {
				return true
			}
		}
	}
	return false
}

// A load above maxLoad counts as infinite, and gets no warning of overload. It comes from customers
// who never leave or from an infinite mean, and each of those has a warning of its own.
const maxLoad = 1e300

// classWarnings warns of a class with settings that are never used, an infinite mean service time,
// customers who can never leave, or no arrivals.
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
		if c.Population == 0 && g.reached[class][at] && math.IsInf(c.Service[name].Mean(), 1) {
			warn(fmt.Sprintf("its service at %q has an infinite mean, so no number of servers keeps up; use a shape above 1", name), "service", name)
		}
	}
	if unused != nil {
		warn(fmt.Sprintf("no route takes it to %s, so its service, patience and route there are not used", g.listStations(unused)), "service", g.Stations[unused[0]].Name)
	}
	if traps != nil {
		warn(fmt.Sprintf("no route leads out of the network from %s, so its customers pile up; at one of them, make the route's probabilities sum to less than 1", g.listStations(traps)),
			"route", g.Stations[traps[0]].Name)
	}
	if c.Pace != nil && slices.Max(c.Pace) == 0 {
		warn("it has no arrivals in any period", "pace")
	}
	return warnings
}

// timeWarnings warns of times that give a replication far too many events, as a mix of units does, and
// of regular times that rounding will shift.
func (g *graph) timeWarnings(horizon float64) (warnings []*Error) {
	const tooMany = 1e11 // a replication with this many events takes hours
	for i := range g.Classes {
		c := &g.Classes[i]
		about, rate, key := subjectOf("class", i, c.Name), g.inflow(c), "arrivals"
		if c.Population > 0 {
			longest := 0.0
			for _, service := range c.Service {
				longest = max(longest, service.Mean())
			}
			rate, key = 1/longest, "service"
		}
		if rate*horizon > tooMany {
			warnings = append(warnings, about.errorAt([]string{key},
				fmt.Sprintf("it gives each replication %.2g events or more, which would take hours or longer; check that its times and the horizon are in the same unit", rate*horizon)))
		}
		if x, found := inexactTime(c); found {
			warnings = append(warnings, about.errorAt([]string{key}, fmt.Sprintf(
				"its arrivals are regular, and the time %v has no exact binary form, so events that should coincide may miss each other; use a unit that makes the times whole", x)))
		}
	}
	if len(g.Day) > 0 && horizon/slices.Max(g.Day) > tooMany {
		warnings = append(warnings, &Error{[]string{"day"}, fmt.Sprintf("the horizon has %.2g periods or more; check that the periods and the horizon are in the same unit", horizon/slices.Max(g.Day))})
	}
	return warnings
}

// inexactTime looks at a class with constant gaps and some constant service time, whose events may be
// meant to coincide. It returns one of those constants that has no short binary form, so that its
// multiples are rounded.
func inexactTime(c *Class) (x float64, found bool) {
	times := []float64{c.Arrivals.Mean()}
	for _, name := range slices.Sorted(maps.Keys(c.Service)) {
		if isConstant(c.Service[name]) {
			times = append(times, c.Service[name].Mean())
		}
	}
	// A number such as 0.1 fills the whole mantissa, while one such as 0.25 leaves its low bits 0.
	i := slices.IndexFunc(times, func(x float64) bool { return bits.TrailingZeros64(math.Float64bits(x)) < 16 })
	if !isSet(c.Arrivals) || !isConstant(c.Arrivals) || len(times) == 1 || i < 0 {
		return 0, false
	}
	return times[i], true
}

// listStations returns the quoted names of the first few of the stations, and the count of the rest.
func (g *graph) listStations(stations []int) string {
	const maxListed = 5
	var names []string
	for _, at := range stations[:min(len(stations), maxListed)] {
		names = append(names, strconv.Quote(g.Stations[at].Name))
	}
	if len(stations) > maxListed {
		names = append(names, fmt.Sprintf("%d more", len(stations)-maxListed))
	}
	return strings.Join(names, ", ")
}
