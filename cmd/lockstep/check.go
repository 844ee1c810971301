package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lockstep/lockstep/qnet"
	"github.com/lockstep/lockstep/qnet/modelfile"
	"github.com/lockstep/lockstep/sim"
)

const checkHelp = `Validate model files without running them, and print each station's load.

The load is the work that open classes bring, over what the servers can do, if nobody is
turned away or gives up. At 100% or more a station is overloaded. A model with a [day] also
gets the load of each period.

The exit status is 0 if all files are valid, even with warnings, and otherwise 2.`

func checkCommand(o *options) *cobra.Command {
	var model modelFlags
	command := &cobra.Command{
		Use:               "check MODEL.toml...",
		Short:             "Validate model files, and warn of overloaded stations",
		Long:              checkHelp,
		Example:           "  lockstep check examples/*.toml\n  lockstep check examples/contact-centre.toml --set station.desk.servers=4,5,6",
		Args:              modelArguments,
		ValidArgsFunction: completeFiles("toml"),
		RunE: func(command *cobra.Command, paths []string) error {
			var (
				report checkReport
				faults []error
			)
			for _, path := range expandPatterns(paths) {
				study, err := model.load(path)
				report.Files, faults = append(report.Files, newFileReport(path, study, err)), append(faults, err)
			}
			var err error
			if o.json {
				err = writeJSON(command.OutOrStdout(), report)
			} else {
				err = write(command.OutOrStdout(), report.text())
			}
			return errors.Join(append(faults, err)...)
		},
	}
	model.add(command.Flags())
	return command
}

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

// A loadReport has nil for what is infinite.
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
	if periods > mostPeriodLoads {
		r.Warnings = append(r.Warnings, fmt.Sprintf("%s: the stations have over %d periods in all scenarios, so their loads are not listed", path, mostPeriodLoads))
	}
	for _, s := range study.Scenarios {
		scenario := scenarioReport{Name: s.Name}
		for _, l := range s.Model.Loads() {
			scenario.Stations = append(scenario.Stations, stationReport{Name: l.Station, loadReport: newLoadReport(l)})
		}
		if periods <= mostPeriodLoads {
			scenario.addPeriods(s.Model)
		}
		r.Scenarios = append(r.Scenarios, scenario)
	}
	return r
}

const mostPeriodLoads = 200_000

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
	network, closed := f.study.Scenarios[0].Model, 0
	for _, c := range network.Classes {
		closed += min(c.Population, 1)
	}
	fmt.Fprintf(&text, "%s is valid: %s, %s, %s, horizon %v\n", f.Path, counted(len(network.Stations), "station", "stations"),
		counted(len(network.Classes), "class", "classes"), counted(len(f.Scenarios), "scenario", "scenarios"), f.study.Options.Horizon)
	switch closed {
	case len(network.Classes):
		text.WriteString("All classes are closed, so only a run can tell the loads.\n")
	case 0:
		text.WriteString(f.loads())
	default:
		text.WriteString(f.loads() + "These leave out the closed classes.\n")
	}
	warn(&text, f.Warnings)
	return text.String()
}

// loads returns a table with a row for each station, and below it one for each of its periods.
func (f fileReport) loads() string {
	rows := [][]string{{"station", "arrival rate", "busy servers", "load"}}
	day := f.study.Scenarios[0].Model.Day
	oneDay := !slices.ContainsFunc(f.study.Scenarios, func(s sim.Scenario[qnet.Network]) bool { return !slices.Equal(s.Model.Day, day) })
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
			if oneDay {
				name += fmt.Sprintf(", %.10g to %.10g", station.Periods[period].Start, station.Periods[period].End)
			}
			rows = append(rows, loadRow(name, loads))
		}
	}
	return table(rows)
}

// loadRow gives the range of each figure over the scenarios.
func loadRow(name string, loads []loadReport) []string {
	span := func(format string, scale float64, figure func(loadReport) *float64) string {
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
		span("%.4g", 1, func(l loadReport) *float64 { return l.Rate }),
		span("%.4g", 1, func(l loadReport) *float64 { return l.Work }),
		span("%.1f%%", 100, func(l loadReport) *float64 { return l.Load }),
	}
}

func counted(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprint(n, " ", many)
}
