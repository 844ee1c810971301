package main

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/internal/text/plural"
	"github.com/lockstep/lockstep/qnet"
	"github.com/lockstep/lockstep/qnet/modelfile"
	"github.com/lockstep/lockstep/sim"
)

// A checkReport is the JSON of "lockstep check".
type checkReport struct {
	Files []fileReport `json:"files"`
}

type fileReport struct {
	Path      string           `json:"path"`
	Valid     bool             `json:"valid"`
	Error     string           `json:"error,omitempty"`
	Title     string           `json:"title,omitempty"`
	Scenarios []scenarioReport `json:"scenarios,omitempty"`
	Warnings  []string         `json:"warnings"`

	study *modelfile.Study
}

type scenarioReport struct {
	Name     string          `json:"name,omitempty"`
	Stations []stationReport `json:"stations"`
}

type stationReport struct {
	Name string `json:"name"`
	loadReport
	Periods []periodReport `json:"periods,omitempty"`
}

type periodReport struct {
	Start float64 `json:"start"`
	End   float64 `json:"end"`
	loadReport
}

// A loadReport is a [qnet.Load] for JSON. An infinite figure is nil.
type loadReport struct {
	Rate *float64 `json:"arrival_rate"`
	Work *float64 `json:"busy_servers"`
	Load *float64 `json:"load"`
}

func newFileReport(path string, study *modelfile.Study, err error) fileReport {
	if err != nil {
		return fileReport{Path: path, Error: err.Error(), Warnings: []string{}}
	}
	r := fileReport{Path: path, Valid: true, Title: study.Title, Warnings: append([]string{}, study.Warnings...), study: study}
	periods := 0
	for _, s := range study.Scenarios {
		periods += len(s.Model.Day) * len(s.Model.Stations)
	}
	if periods > maxPeriodLoads {
		r.Warnings = append(r.Warnings, fmt.Sprintf("%s: the stations have over %d periods in all scenarios, so their loads are not listed", path, maxPeriodLoads))
	}
	for _, s := range study.Scenarios {
		scenario := scenarioReport{Name: s.Name}
		for _, l := range s.Model.Loads() {
			scenario.Stations = append(scenario.Stations, stationReport{Name: l.Station, loadReport: newLoadReport(l)})
		}
		if periods <= maxPeriodLoads {
			scenario.addPeriods(s.Model)
		}
		r.Scenarios = append(r.Scenarios, scenario)
	}
	return r
}

// maxPeriodLoads bounds the loads by period that are listed for a file, over all its stations and
// scenarios.
const maxPeriodLoads = 200_000

// addPeriods gives each station its load in each period of n's day.
func (r *scenarioReport) addPeriods(n qnet.Network) {
	start := 0.0
	for period, loads := range n.PeriodLoads() {
		for i, l := range loads {
			r.Stations[i].Periods = append(r.Stations[i].Periods, periodReport{start, start + n.Day[period], newLoadReport(l)})
		}
		start += n.Day[period]
	}
}

func newLoadReport(l qnet.Load) loadReport {
	return loadReport{ifFinite(l.Rate), ifFinite(l.Work), ifFinite(l.PerServer)}
}

// text describes the valid files. The errors of the others are printed as the command's own.
func (r checkReport) text() string {
	var texts []string
	for _, f := range r.Files {
		if f.Valid {
			texts = append(texts, f.text())
		}
	}
	return strings.Join(texts, "\n")
}

func (f fileReport) text() string {
	var text strings.Builder
	network := f.study.Scenarios[0].Model
	fmt.Fprintf(&text, "%s is valid: %s, %s, %s, horizon %v\n", f.Path, plural.Count(len(network.Stations), "station"),
		plural.Count(len(network.Classes), "class"), plural.Count(len(f.Scenarios), "scenario"), f.study.Options.Horizon)
	switch omitted := omittedFromLoads(network); {
	case slices.ContainsFunc(network.Classes, hasArrivals):
		text.WriteString(f.loads())
		if omitted != nil {
			text.WriteString("These loads leave out " + strings.Join(omitted, ", and ") + ".\n")
		}
	case slices.ContainsFunc(network.Classes, hasInitial):
		text.WriteString("No class has arrivals, so only a run can tell the loads.\n")
	default:
		text.WriteString("All classes are closed, so only a run can tell the loads.\n")
	}
	warn(&text, f.Warnings)
	return text.String()
}

func hasArrivals(c qnet.Class) bool { return c.Arrivals.Err() == nil || c.Sequences.Arrivals != nil }

func hasInitial(c qnet.Class) bool { return len(c.Initial) > 0 }

// omittedFromLoads lists the customers of a network who add nothing to its loads.
func omittedFromLoads(n qnet.Network) (omitted []string) {
	add := func(customers string, has func(qnet.Class) bool) {
		if slices.ContainsFunc(n.Classes, has) {
			omitted = append(omitted, customers)
		}
	}
	add("the closed classes", func(c qnet.Class) bool { return c.Population > 0 })
	add("the initial customers", hasInitial)
	add("the routes of those who are not served", func(c qnet.Class) bool { return len(c.OnLoss)+len(c.OnBaulk)+len(c.OnRenege) > 0 })
	return omitted
}

// loads returns a table with a row for each station, and below it one for each of its periods.
func (f fileReport) loads() string {
	rows := [][]string{{"station", "arrival rate", "busy servers", "load"}}
	day := f.study.Scenarios[0].Model.Day
	sameDay := !slices.ContainsFunc(f.study.Scenarios, func(s sim.Scenario[qnet.Network]) bool { return !slices.Equal(s.Model.Day, day) })
	for i, station := range f.Scenarios[0].Stations {
		var whole []loadReport
		var byPeriod [][]loadReport
		for _, scenario := range f.Scenarios {
			whole = append(whole, scenario.Stations[i].loadReport)
			for period, p := range scenario.Stations[i].Periods {
				if period == len(byPeriod) {
					byPeriod = append(byPeriod, nil)
				}
				byPeriod[period] = append(byPeriod[period], p.loadReport)
			}
		}
		rows = append(rows, loadRow(station.Name, whole))
		for period, loads := range byPeriod {
			name := fmt.Sprint("  period ", period+1)
			if sameDay {
				name += fmt.Sprintf(", %.10g to %.10g", station.Periods[period].Start, station.Periods[period].End)
			}
			rows = append(rows, loadRow(name, loads))
		}
	}
	return table(rows)
}

// loadRow returns a row of the table, given a load for each scenario. Each cell shows the lowest and the
// highest value of its figure in any scenario.
func loadRow(name string, loads []loadReport) []string {
	rangeOf := func(format string, scale float64, figure func(loadReport) *float64) string {
		low, high := math.Inf(1), 0.0
		for _, l := range loads {
			x := math.Inf(1)
			if finite := figure(l); finite != nil {
				x = scale * *finite
			}
			low, high = min(low, x), max(high, x)
		}
		write := func(x float64) string {
			switch {
			case math.IsInf(x, 1):
				return "unbounded"
			case x >= 1e9:
				return fmt.Sprintf(strings.Replace(format, ".1f", ".4g", 1), x)
			}
			return fmt.Sprintf(format, x)
		}
		return strings.Join(slices.Compact([]string{write(low), write(high)}), " to ")
	}
	return []string{
		name,
		rangeOf("%.4g", 1, func(l loadReport) *float64 { return l.Rate }),
		rangeOf("%.4g", 1, func(l loadReport) *float64 { return l.Work }),
		rangeOf("%.1f%%", 100, func(l loadReport) *float64 { return l.Load }),
	}
}
