package main

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lockstep/lockstep/qnet/modelfile"
)

const checkHelp = `Validate model files without running them, and print each station's load.

The load is the work that open classes bring, over what the servers can do, if nobody is
turned away or gives up. At 100% or more a station is overloaded.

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
			for _, path := range paths {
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
	Name     string       `json:"name,omitempty"`
	Stations []loadReport `json:"stations"`
}

// A loadReport has nil for what is infinite.
type loadReport struct {
	Name string   `json:"name"`
	Rate *float64 `json:"arrival_rate"`
	Work *float64 `json:"busy_servers"`
	Load *float64 `json:"load"`
}

func newFileReport(path string, study *modelfile.Study, err error) fileReport {
	if err != nil {
		return fileReport{Path: path, Error: err.Error(), Warnings: []string{}}
	}
	r := fileReport{Path: path, Valid: true, Title: study.Title, Warnings: append([]string{}, study.Warnings...), study: study}
	for _, s := range study.Scenarios {
		scenario := scenarioReport{Name: s.Name}
		for _, l := range s.Model.Loads() {
			scenario.Stations = append(scenario.Stations, loadReport{l.Station, ifFinite(l.Rate), ifFinite(l.Work), ifFinite(l.PerServer)})
		}
		r.Scenarios = append(r.Scenarios, scenario)
	}
	return r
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
	warn(&text, f.study)
	return text.String()
}

func (f fileReport) loads() string {
	rows := [][]string{{"station", "arrival rate", "busy servers", "load"}}
	for i, s := range f.Scenarios[0].Stations {
		// span gives the range of a figure over the scenarios.
		span := func(format string, scale float64, figure func(loadReport) *float64) string {
			low, high := math.Inf(1), 0.0
			for _, scenario := range f.Scenarios {
				x := math.Inf(1)
				if finite := figure(scenario.Stations[i]); finite != nil {
					x = scale * *finite
				}
				low, high = min(low, x), max(high, x)
			}
			if high >= 1e9 {
				format = strings.Replace(format, ".1f", ".4g", 1)
			}
			text := fmt.Sprintf(format, low)
			if end := fmt.Sprintf(format, high); end != text {
				text += " to " + end
			}
			return strings.NewReplacer("+Inf%", "unbounded", "+Inf", "unbounded").Replace(text)
		}
		rows = append(rows, []string{
			s.Name,
			span("%.4g", 1, func(l loadReport) *float64 { return l.Rate }),
			span("%.4g", 1, func(l loadReport) *float64 { return l.Work }),
			span("%.1f%%", 100, func(l loadReport) *float64 { return l.Load }),
		})
	}
	return table(rows)
}

func counted(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprint(n, " ", many)
}
