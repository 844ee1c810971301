package qnet

import (
	"fmt"
	"slices"
)

// checkServices checks that each class has a service time wherever it can go.
func (g *graph) checkServices() *Error {
	for i := range g.Classes {
		c := &g.Classes[i]
		for at, reached := range g.reached[i] {
			if name := g.Stations[at].Name; reached && !isSet(c.Service[name]) {
				return subjectOf("class", i, c.Name).errorAt([]string{"service", name},
					fmt.Sprintf("it can reach station %q, but has no service time there; give it service.%[1]s", name))
			}
		}
	}
	return nil
}

// checkPopulations checks that no class can have both open and closed customers.
func (g *graph) checkPopulations() *Error {
	for class, sources := range g.sourceClasses {
		open := slices.IndexFunc(sources, func(i int) bool { return g.Classes[i].Population == 0 })
		if g.closed[class] && open >= 0 {
			return subjectOf("class", class, g.Classes[class].Name).errorAt([]string{"name"}, fmt.Sprintf(
				"it can have customers of the closed class %q and of the open class %q; let open and closed customers change to separate classes",
				g.Classes[g.origins(class)[0]].Name, g.Classes[sources[open]].Name))
		}
	}
	return nil
}

// checkMetricNames checks that the metrics of [Station.ByClass] have names of their own. A metric's name
// ends in words that begin no other metric's, so two names are equal only if all that comes before those
// words is: a station's name, or that followed by ".class." and a class's name.
func (g *graph) checkMetricNames() *Error {
	owners := map[string]int{} // the station of each such beginning so far
	for at := range g.Stations {
		s := &g.Stations[at]
		if !s.ByClass {
			continue
		}
		for class := range g.Classes {
			if !g.reached[class][at] {
				continue
			}
			name := s.Name + ".class." + g.Classes[class].Name
			other, taken := g.index[name]
			if !taken {
				other, taken = owners[name]
			}
			if taken {
				return subjectOf("station", at, s.Name).errorAt([]string{"by_class"}, fmt.Sprintf(
					"its metric %q is also one of station %q; rename one of the stations, or the class", "station."+name+".wait", g.Stations[other].Name))
			}
			owners[name] = at
		}
	}
	return nil
}
