package qnet

import (
	"fmt"
	"strconv"
	"strings"
	"sync"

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
	t := g.traffic(nil)
	withoutChoices := sync.OnceValue(func() traffic { return g.traffic(isChoice) })
	offered := g.loads(t, func(d demand) float64 { return d.work })
	discountChoices(offered, g.choiceSets(), func() []Load { return g.loads(withoutChoices(), func(d demand) float64 { return d.work }) })
	patient := g.loads(t, func(d demand) float64 { return d.patientWork })
	lasting := g.loads(t, func(d demand) float64 {
		if g.Classes[d.source].arrivalsEnd() {
			return 0
		}
		return d.work
	})
	overloads := g.overloads(t, withoutChoices, horizon)
	for at := range n.Stations {
		load := stationLoad{offered[at].PerServer, patient[at].PerServer, lasting[at].PerServer, overloads[at]}
		warnings = append(warnings, g.stationWarnings(at, load, horizon)...)
	}
	for i := range n.Classes {
		warnings = append(warnings, g.classWarnings(i)...)
		warnings = append(warnings, g.unusedSettings(i, &n.Classes[i])...)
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
		work += s.Model.warningWork()
		for _, w := range s.Model.Warnings(horizon) {
			if s.Name != "" {
				w.Message += " (in scenario " + s.Name + ")"
			}
			warnings = append(warnings, w.Message)
		}
	}
	return warnings
}

// warningWork estimates the operations that Warnings takes. Changes of class can join the traffic
// equations of all classes into one system.
func (n Network) warningWork() float64 {
	stations, classes := float64(len(n.Stations)), float64(len(n.Classes))
	unknowns := stations
	if len(n.classesChangedTo()) > 0 {
		unknowns = min(stations*classes, maxDirect)
	}
	return classes * stations * (unknowns*unknowns + float64(len(n.Day)))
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
