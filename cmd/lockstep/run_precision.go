package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/lockstep/lockstep/cmd/lockstep/internal/precision"
	"github.com/lockstep/lockstep/cmd/lockstep/internal/terminal"
	"github.com/lockstep/lockstep/internal/text/plural"
	"github.com/lockstep/lockstep/qnet/modelfile"
	"github.com/lockstep/lockstep/sim"
)

// precisionFlags hold --precision and --metric, which make a run go on until its intervals are narrow
// enough.
type precisionFlags struct {
	relative float64
	metrics  []string
}

func (f *precisionFlags) add(flags *pflag.FlagSet) {
	flags.Var(parsed(&f.relative, "", parseShare), "precision", "run until the intervals are within this `share` of their estimates, as 1% or 0.01")
	flags.StringArrayVar(&f.metrics, "metric", nil, "the `name` of a metric that must be that precise; may be repeated (default: sojourns and waits)")
}

// parseShare reads a fraction between 0 and 1, which may be written as a percentage.
func parseShare(text string) (float64, error) {
	number, percent := strings.CutSuffix(strings.TrimSpace(text), "%")
	number = strings.TrimSpace(number)
	if percent {
		number += "e-2" // unlike a division, this rounds only once, so 0.7% equals 0.007
	}
	share, err := strconv.ParseFloat(number, 64)
	if err != nil || !(share > 0 && share < 1) {
		return 0, errors.New("use a share above 0 and below 100%, such as 1% or 0.01")
	}
	return share, nil
}

// apply puts the flags' precision in the study's options. If a precision is wanted and neither the flags
// nor the file name its metrics, apply chooses them by a short trial run, whose progress m shows.
func (f *precisionFlags) apply(ctx context.Context, study *modelfile.Study, m *terminal.Meter) (err error) {
	p := &study.Options.Precision
	if f.relative > 0 {
		p.Relative = f.relative
	}
	if err := study.CheckMetrics(f.metrics); err != nil {
		return badInput{fmt.Errorf("--metric: %w", err)}
	}
	if f.metrics != nil {
		p.Metrics = f.metrics
	}
	switch wanted := p.Relative > 0; {
	case !wanted && f.metrics != nil:
		return errors.New("--metric says what must be precise, but not how precise; add --precision, such as --precision 1%")
	case !wanted || len(p.Metrics) > 0:
		return nil
	}
	pilot := study.Options
	pilot.Progress = m.Follow("pilot replication")
	p.Metrics, err = precision.Metrics(ctx, study.Scenarios, pilot)
	if errors.Is(err, precision.ErrNone) {
		return badInput{fmt.Errorf("--precision: %w; name one with --metric", err)}
	}
	return err
}

// defaultMaxReplications is where package sim ends a run to a precision, if Replications is not set.
const defaultMaxReplications = 1_000_000

// printPrecision says for which metrics the precision was reached, or was not. It prints below the
// table, or on standard error if standard output has JSON or CSV.
func (r *runCmd) printPrecision(o sim.Options, results sim.Results) error {
	p := o.Precision
	if len(p.Metrics) == 0 {
		return nil
	}
	w := r.ErrOrStderr()
	if r.results.tabular() {
		w = r.OutOrStdout()
	}
	bound := fmt.Sprintf("%.6g%%", 100*p.Relative) // neither a flag nor a model file sets an absolute bound
	if results[0].Imprecise {
		text := fmt.Sprintf("After %s, a precision of %s does not hold for %s.", plural.Count(results[0].Replications, "replication"), bound, listFirstFew(precision.Unmet(p, results)))
		// If the run has stopped short of its maximum, a warning says why.
		if results[0].Replications == cmp.Or(o.Replications, defaultMaxReplications) {
			text += " Allow more with --replications."
		}
		return write(w, text+"\n")
	}
	text := fmt.Sprintf("A precision of %s holds for %s.\n", bound, listFirstFew(p.Metrics))
	if r.precision.metrics == nil {
		text += "To choose the metrics, use --metric.\n"
	}
	return write(w, text)
}

// listFirstFew joins names with commas. Of a long list it shows the first few, and counts the rest.
func listFirstFew(names []string) string {
	const maxListed = 12
	if len(names) > maxListed {
		names = append(slices.Clone(names[:maxListed-1]), fmt.Sprintf("and %d more", len(names)-maxListed+1))
	}
	return strings.Join(names, ", ")
}
