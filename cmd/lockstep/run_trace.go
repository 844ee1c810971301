package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/spf13/pflag"

	"github.com/lockstep/lockstep/cmd/lockstep/internal/metricfilter"
	"github.com/lockstep/lockstep/internal/system/outfile"
	"github.com/lockstep/lockstep/internal/text/escape"
	"github.com/lockstep/lockstep/qnet"
	"github.com/lockstep/lockstep/qnet/modelfile"
	"github.com/lockstep/lockstep/sim"
)

// traceFlags hold --trace and --scenario, which choose a replication to replay.
type traceFlags struct {
	replication int
	scenario    string
}

func (f *traceFlags) add(flags *pflag.FlagSet) {
	flags.Var(parsed(&f.replication, "", between(0, math.MaxInt32)), "trace", "print the events and metrics of one replication, by its `number` from 0")
	flags.StringVar(&f.scenario, "scenario", "", "with --trace, the `name` of the scenario of a sweep (default: each in turn)")
}

// check rejects --scenario without --trace, and --trace with a flag that is meant for a whole run.
func (f *traceFlags) check(flags *pflag.FlagSet) error {
	if !flags.Changed("trace") {
		if flags.Changed("scenario") {
			return errors.New("--scenario says what to trace; add --trace, or narrow the sweep with --set")
		}
		return nil
	}
	for _, name := range []string{"precision", "metric", "csv", "each", "report", "out", "break-lock", "shard"} {
		if flags.Changed(name) {
			return fmt.Errorf("--trace runs one replication, so --%s has no meaning; drop one of them", name)
		}
	}
	return nil
}

// chosen returns the indices of the scenarios to trace.
func (f *traceFlags) chosen(study *modelfile.Study) (indices []int, err error) {
	var names []string
	for i, s := range study.Scenarios {
		names = append(names, strconv.Quote(s.Name))
		if f.scenario == "" || f.scenario == s.Name || f.scenario == escape.Line(s.Name) {
			indices = append(indices, i)
		}
	}
	switch {
	case indices != nil:
		return indices, nil
	case len(names) == 1:
		return nil, badInput{fmt.Errorf("--scenario is %q, but there is no sweep; drop it", f.scenario)}
	}
	return nil, badInput{fmt.Errorf("--scenario is %q; use one of %s", f.scenario, listFirstFew(names))}
}

// A traceReport is the JSON of "lockstep run --trace".
type traceReport struct {
	Replication int              `json:"replication"`
	Scenarios   []tracedScenario `json:"scenarios"`
	Warnings    []string         `json:"warnings"`
}

type tracedScenario struct {
	Name   string              `json:"name,omitempty"`
	Values map[string]*float64 `json:"values"`
}

// replay runs the replication of --trace in each chosen scenario, and prints its events as they
// happen, and then its metrics. With --json the events go to standard error.
func (r *runCmd) replay(ctx context.Context, study *modelfile.Study) error {
	indices, err := r.trace.chosen(study)
	if err != nil {
		return err
	}
	events, report := r.OutOrStdout(), traceReport{Replication: r.trace.replication, Warnings: study.Options.Warnings}
	if r.results.json {
		events = r.ErrOrStderr()
	}
	err = outfile.Stream(ctx, events, func(w io.Writer) error {
		for _, i := range indices {
			traced, err := r.replayScenario(ctx, w, study, i)
			if err != nil {
				return err
			}
			report.Scenarios = append(report.Scenarios, traced)
			if !r.results.json {
				_, _ = fmt.Fprintf(w, "\n%s\n", traced.table(r.results.show)) // Stream returns any error of w
			}
		}
		return nil
	})
	switch e, ok := errors.AsType[*sim.Error](err); {
	case ok:
		return failure{replicationError(e)}
	case err != nil && ctx.Err() != nil:
		return failure{fmt.Errorf("interrupted in replication %d", r.trace.replication)}
	case err != nil || !r.results.json:
		return failed(err)
	}
	return writeJSON(r.OutOrStdout(), report)
}

func (r *runCmd) replayScenario(ctx context.Context, w io.Writer, study *modelfile.Study, i int) (tracedScenario, error) {
	s, o := study.Scenarios[i], study.Options
	o.Precision = sim.Precision{}
	heading := fmt.Sprint("Replication ", r.trace.replication)
	if s.Name != "" {
		heading += " of " + escape.Line(s.Name)
	}
	_, _ = fmt.Fprintf(w, "%s\n\n%-6s  %-20s  %s\n", heading, "event", "time", "what happens") // Replay returns any error of w
	values, err := qnet.Replay(ctx, s.Model, o, r.trace.replication, w)
	traced := tracedScenario{s.Name, map[string]*float64{}}
	for name, value := range values {
		traced.Values[name] = ifFinite(value)
	}
	return traced, err
}

func (s tracedScenario) table(show metricfilter.Filter) string {
	selects := show.Selector()
	rows := [][]string{{"metric", "value"}}
	for _, name := range slices.Sorted(maps.Keys(s.Values)) {
		if !selects(name) {
			continue
		}
		text := "missing"
		if value := s.Values[name]; value != nil {
			text = fmt.Sprintf("%.6g", *value)
		}
		rows = append(rows, []string{name, text})
	}
	return table(rows)
}
