package main

import (
	"fmt"
	"strings"

	"github.com/lockstep/lockstep/internal/text/plural"
	"github.com/lockstep/lockstep/parallel/speculate"
)

// A speculateReport is the JSON of "lockstep parallel speculate". It predicts the run time in two ways:
// Trace applies speculation to the recorded work itself, and Model uses the statistical model of Noble
// and Chamberlain. The figures are those of [speculate.Analysis]; a pointer is nil if its figure is not
// finite.
type speculateReport struct {
	Success    float64 `json:"success"`
	Skip       int     `json:"skip"`
	UnitTime   float64 `json:"unit_time"`
	SerialTime float64 `json:"serial_time"`
	Overhead   float64 `json:"overhead"`

	Iterations       int      `json:"iterations"`
	Processors       int      `json:"processors"`
	Correlation      *float64 `json:"correlation"`
	TotalWork        float64  `json:"total_work"`
	Floor            float64  `json:"floor"`
	OneProcessorTime float64  `json:"one_processor_time"`

	Trace struct {
		prediction
		Negative float64 `json:"negative_share"`
	} `json:"trace"`
	Model struct {
		prediction
		StdErr    *float64 `json:"std_error"`
		Converged bool     `json:"converged"`
		Steps     int      `json:"steps"`
	} `json:"model"`
	Difference *float64 `json:"difference"`
	Notes      []string `json:"notes"`
}

// A prediction holds three figures for a run without speculation, W, and for one with it, V, as Noble
// and Chamberlain name them. Max is the mean work of the busiest processor in an iteration, Time is the
// run time, and Speedup is over one processor.
type prediction struct {
	MaxW     *float64 `json:"max_w"`
	MaxV     *float64 `json:"max_v"`
	TimeW    *float64 `json:"time_w"`
	TimeV    *float64 `json:"time_v"`
	SpeedupW *float64 `json:"speedup_w"`
	SpeedupV *float64 `json:"speedup_v"`
}

func (s speculateCmd) predict(a speculate.Analysis, maxV float64) prediction {
	one, w, v := a.SerialTime(s.costs), a.RunTime(s.costs, a.MaxW), a.RunTime(s.costs, maxV)
	return prediction{ifFinite(a.MaxW), ifFinite(maxV), ifFinite(w), ifFinite(v), ifFinite(one / w), ifFinite(one / v)}
}

func (s speculateCmd) newReport(a speculate.Analysis, notes []string) speculateReport {
	r := speculateReport{
		Success: s.success, Skip: s.skip, UnitTime: s.costs.Unit, SerialTime: s.costs.Serial, Overhead: s.costs.Overhead,
		Iterations: a.Iterations, Processors: a.Processors, Correlation: ifFinite(a.Correlation),
		TotalWork: a.Total, Floor: a.Floor, OneProcessorTime: a.SerialTime(s.costs),
		Difference: ifFinite(a.Model.MaxV/a.Trace.MaxV - 1), Notes: append([]string{}, notes...),
	}
	r.Trace.prediction, r.Trace.Negative = s.predict(a, a.Trace.MaxV), a.Trace.Negative
	r.Model.prediction, r.Model.StdErr = s.predict(a, a.Model.MaxV), ifFinite(a.Model.StdErr)
	r.Model.Converged, r.Model.Steps = a.Model.Converged, a.Model.Steps

	switch {
	case a.Model.Converged:
	case s.success == 1:
		r.Notes = append(r.Notes, "the model does not converge: at a success ratio of 1 the work spreads or drifts for ever, "+
			"while the busiest processor's mean tends to "+fiveDigits(&a.Floor)+"; use --success 0.999 or less")
	default:
		r.Notes = append(r.Notes, "the model does not converge within its limit of steps; use --success 0.999 or less")
	}
	if a.Trace.Negative >= 0.01 {
		r.Notes = append(r.Notes, fmt.Sprintf("%.0f%% of the work values fall below 0 with speculation, which the paper's equations allow; "+
			"a simulator that looks only one iteration ahead would gain less", 100*a.Trace.Negative))
	}
	return r
}

func (r speculateReport) text() string {
	var text strings.Builder
	fmt.Fprintf(&text, "%s on %s, mean correlation %s\n",
		plural.Count(r.Iterations, "iteration"), plural.Count(r.Processors, "processor"), orDash("%.2f", r.Correlation))
	fmt.Fprintf(&text, "success ratio %v, skip %d, unit time %v, serial time %v, overhead %v\n\n", r.Success, r.Skip, r.UnitTime, r.SerialTime, r.Overhead)
	row := func(name string, work, time, speedup *float64) []string {
		return []string{name, fiveDigits(work), fiveDigits(time), orDash("%.2fx", speedup)}
	}
	text.WriteString(table([][]string{
		{"run", "work of the busiest", "run time", "speed-up"},
		row("one processor", &r.TotalWork, &r.OneProcessorTime, new(1.0)),
		row("no speculation", r.Trace.MaxW, r.Trace.TimeW, r.Trace.SpeedupW),
		row("speculation, by the trace", r.Trace.MaxV, r.Trace.TimeV, r.Trace.SpeedupV),
		row("speculation, by the model", r.Model.MaxV, r.Model.TimeV, r.Model.SpeedupV),
	}))
	text.WriteString("\nWork is the mean for an iteration.\n")
	if r.Model.Converged && r.Difference != nil {
		fmt.Fprintf(&text, "The model converged in %s, with a standard error of %s, and differs from the trace by %+.2f%%.\n",
			plural.Count(r.Model.Steps, "step"), orDash("%.2g", r.Model.StdErr), 100**r.Difference)
	}
	for _, note := range r.Notes {
		fmt.Fprintf(&text, "Note: %s.\n", note)
	}
	return text.String()
}

// fiveDigits formats *x to five significant digits, but keeps all digits of a longer whole part.
func fiveDigits(x *float64) string {
	if x != nil && *x >= 1e4 && *x < 1e15 {
		return orDash("%.0f", x)
	}
	return orDash("%.5g", x)
}
