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
	"github.com/lockstep/lockstep/qnet/modelfile"
	"github.com/lockstep/lockstep/sim"
)

// precisionFlags say when a run is long enough.
type precisionFlags struct {
	relative float64
	metrics  []string
}

func (f *precisionFlags) add(flags *pflag.FlagSet) {
	flags.Var(parsed(&f.relative, "", parseShare), "precision", "run until the intervals are within this `share` of their estimates, as 1% or 0.01")
	flags.StringArrayVar(&f.metrics, "metric", nil, "the `name` of a metric that must be that precise; may be repeated (default: sojourns and waits)")
}

func parseShare(text string) (float64, error) {
	number, percent := strings.CutSuffix(strings.TrimSpace(text), "%")
	if number = strings.TrimSpace(number); percent {
		number += "e-2" // which rounds once, so 0.7% is exactly 0.007
	}
	share, err := strconv.ParseFloat(number, 64)
	if err != nil || !(share > 0 && share < 1) {
		return 0, errors.New("use a share above 0 and below 100%, such as 1% or 0.01")
	}
	return share, nil
}

// apply gives a study the precision of the flags, and metrics if it names none.
func (f *precisionFlags) apply(ctx context.Context, study *modelfile.Study, m *meter) (err error) {
	p := &study.Options.Precision
	if f.relative > 0 {
		p.Relative, p.Absolute = f.relative, 0
	}
	if err := study.CheckMetrics(f.metrics); err != nil {
		return badInput{fmt.Errorf("--metric: %w", err)}
	}
	if f.metrics != nil {
		p.Metrics = f.metrics
	}
	switch wanted := p.Relative > 0 || p.Absolute > 0; {
	case !wanted && f.metrics != nil:
		return errors.New("--metric says what must be precise, but not how precise; add --precision, such as --precision 1%")
	case !wanted || len(p.Metrics) > 0:
		return nil
	}
	pilot := study.Options
	pilot.Progress = m.follow("pilot replications")
	p.Metrics, err = precision.Metrics(ctx, study.Scenarios, pilot)
	if errors.Is(err, precision.ErrNone) {
		return badInput{fmt.Errorf("--precision: %w; name one with --metric", err)}
	}
	return err
}

// mostReplications is the default of a run to a precision.
const mostReplications = 1_000_000

// tellPrecision says what a precision holds for: below the table, or else on standard error.
func (r *runner) tellPrecision(o sim.Options, results sim.Results) error {
	p := o.Precision
	if len(p.Metrics) == 0 {
		return nil
	}
	w := r.ErrOrStderr()
	if r.results.tabular() {
		w = r.OutOrStdout()
	}
	var bounds []string
	if p.Relative > 0 {
		bounds = append(bounds, fmt.Sprintf("%.6g%%", 100*p.Relative))
	}
	if p.Absolute > 0 {
		bounds = append(bounds, fmt.Sprintf("±%v", p.Absolute))
	}
	bound := strings.Join(bounds, " or ")
	if results[0].Imprecise {
		text := fmt.Sprintf("After %s, a precision of %s does not hold for %s.", counted(results[0].Replications, "replication", "replications"), bound, some(precision.Unmet(p, results)))
		if results[0].Replications == cmp.Or(o.Replications, mostReplications) { // and otherwise a warning says why it has stopped
			text += " Allow more with --replications."
		}
		return write(w, text+"\n")
	}
	text := fmt.Sprintf("A precision of %s holds for %s.\n", bound, some(p.Metrics))
	if r.precision.metrics == nil {
		text += "To choose the metrics, use --metric.\n"
	}
	return write(w, text)
}

// some joins the first few of some names.
func some(names []string) string {
	const most = 12
	if len(names) > most {
		names = append(slices.Clone(names[:most-1]), fmt.Sprintf("and %d more", len(names)-most+1))
	}
	return strings.Join(names, ", ")
}
