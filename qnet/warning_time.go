package qnet

import (
	"fmt"
	"maps"
	"math"
	"math/bits"
	"slices"
)

// timeWarnings warns of times that give a replication far too many events, as a mix of units does, of
// regular times that rounding will shift, and of a sequence of arrivals that does not suit the horizon.
func (g *graph) timeWarnings(horizon float64) (warnings []*Error) {
	const tooMany = 1e11 // a replication with this many events takes hours
	for i := range g.Classes {
		c := &g.Classes[i]
		about, rate, key := subjectOf("class", i, c.Name), g.lastingRate(c), "arrivals"
		if c.Population > 0 {
			rate, key = 1/g.longestService(i), "service"
		}
		if rate*horizon > tooMany {
			warnings = append(warnings, about.errorAt([]string{key},
				fmt.Sprintf("it gives each replication %.2g events or more, which would take hours or longer; check that its times and the horizon are in the same unit", rate*horizon)))
		}
		if x, found := inexactTime(c); found {
			warnings = append(warnings, about.errorAt([]string{key}, fmt.Sprintf(
				"its arrivals are regular, and the time %v has no exact binary form, so events that should coincide may miss each other; use a unit that makes the times whole", x)))
		}
		if message := g.sequenceMismatch(c, horizon); message != "" {
			warnings = append(warnings, about.errorAt([]string{"arrivals"}, message))
		}
	}
	if len(g.Day) > 0 && horizon/slices.Max(g.Day) > tooMany {
		warnings = append(warnings, &Error{[]string{"day"}, fmt.Sprintf("the horizon has %.2g periods or more; check that the periods and the horizon are in the same unit", horizon/slices.Max(g.Day))})
	}
	return warnings
}

// longestService returns the longest mean service time that the customers of a closed class have, in that
// class or in one to which they can change.
func (g *graph) longestService(origin int) (longest float64) {
	for class := range g.Classes {
		if slices.Contains(g.origins(class), origin) {
			for _, service := range g.Classes[class].Service {
				longest = max(longest, service.Mean())
			}
		}
	}
	return longest
}

// sequenceMismatch describes a sequence of arrivals that ends long before the horizon, or lies mostly after
// it. It returns "" for any other class.
func (g *graph) sequenceMismatch(c *Class, horizon float64) string {
	const longBefore = 0.75 // as a share of the horizon
	if !c.arrivalsEnd() || !(horizon > 0) || c.isPaused() {
		return ""
	}
	gaps := c.Sequences.Arrivals
	last := g.pacedTime(c.Pace, sumOf(gaps))
	switch {
	case g.pacedTime(c.Pace, sumOf(gaps[:(len(gaps)+1)/2])) >= horizon:
		return fmt.Sprintf("most of its arrivals come after the horizon, the last at %.10g; use a longer horizon, or check that both are in the same unit", last)
	case last < longBefore*horizon && !g.Drain:
		return fmt.Sprintf("its last arrival comes at %.10g, long before the horizon, and the time after it dilutes the averages over time; "+
			"use a horizon just after it with run.drain = true, or repeat the arrivals", last)
	}
	return ""
}

// inexactTime looks at a class with constant gaps and some constant service time, whose events may be
// meant to coincide. It returns one of those constants that has no short binary form, so that its
// multiples are rounded.
func inexactTime(c *Class) (x float64, found bool) {
	times := []float64{c.Arrivals.Mean()}
	for _, name := range slices.Sorted(maps.Keys(c.Service)) {
		if isConstant(c.Service[name]) && c.Sequences.Service[name] == nil {
			times = append(times, c.Service[name].Mean())
		}
	}
	// A number such as 0.1 fills the whole mantissa, while one such as 0.25 leaves its low bits 0.
	i := slices.IndexFunc(times, func(x float64) bool { return bits.TrailingZeros64(math.Float64bits(x)) < 16 })
	if !isSet(c.Arrivals) || !isConstant(c.Arrivals) || c.Sequences.Arrivals != nil || len(times) == 1 || i < 0 {
		return 0, false
	}
	return times[i], true
}
