// Package simtest contains helpers for the tests of models: runs that must succeed, and
// comparisons of results with each other and with queueing theory.
package simtest

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/sim"
)

// Run is sim.Run for a run that must succeed.
func Run[M any, P sim.Model[M]](t *testing.T, model M, o sim.Options) *sim.Result {
	t.Helper()
	result, err := sim.Run[M, P](t.Context(), model, o)
	testkit.Must(t, err)
	return result
}

// Metric returns a metric that must exist.
func Metric(t *testing.T, r *sim.Result, name string) sim.Metric {
	t.Helper()
	m, err := r.Metric(name)
	testkit.Must(t, err)
	return m
}

// Same fails unless two experiments have the same results, bit for bit. Result.Path and Result.ISA may differ.
func Same(t *testing.T, got, want sim.Results) {
	t.Helper()
	text := func(results sim.Results) []byte {
		var out bytes.Buffer
		for _, r := range results {
			measured := *r
			measured.Path, measured.ISA = "", ""
			testkit.Must(t, measured.WriteJSON(&out, sim.EachReplication))
			for _, m := range r.Metrics {
				if m.Histogram != nil {
					fmt.Fprintln(&out, m.Name, m.Histogram.Tally(), m.Histogram.Quantile(0.5))
				}
			}
		}
		return out.Bytes()
	}
	a, b := slices.Collect(bytes.Lines(text(got))), slices.Collect(bytes.Lines(text(want)))
	for i := range min(len(a), len(b)) {
		if !bytes.Equal(a[i], b[i]) {
			t.Fatalf("line %d of the JSON is %s, want %s; the results are\n%v, want\n%v", i+1, a[i], b[i], got, want)
		}
	}
	if len(a) != len(b) {
		t.Fatalf("the JSON has %d lines, want %d", len(a), len(b))
	}
}

// SameInLanes runs scenarios on the scalar path, and fails unless they give the same bits on o.Path
// and in lanes on every ISA. It returns the scalar path's results. The test must not be parallel.
func SameInLanes[M any, P sim.Model[M]](t *testing.T, o sim.Options, scenarios ...sim.Scenario[M]) sim.Results {
	t.Helper()
	scalar := o
	scalar.Path = sim.Scalar
	want, err := sim.Compare[M, P](t.Context(), scenarios, scalar)
	testkit.Must(t, err)
	if want[0].Path != sim.Scalar || want[0].Events == 0 {
		t.Fatalf("%d events ran on the path %s, want some on the scalar one", want[0].Events, want[0].Path)
	}
	got, err := sim.Compare[M, P](t.Context(), scenarios, o)
	testkit.Must(t, err)
	Same(t, got, want)
	o.Path = sim.Lanes
	testkit.EachISA(t, func(t *testing.T) {
		got, err := sim.Compare[M, P](t.Context(), scenarios, o)
		testkit.Must(t, err)
		if layout.Unifiable && got[0].Path != sim.Lanes {
			t.Fatal("the model did not run in lanes; run go generate")
		}
		Same(t, got, want)
	})
	return want
}

// Agrees fails unless the mean of each metric is within two half-widths of its value in exact,
// which is keyed by the metric's name. At 95% confidence that is about four standard errors.
// So that a wide interval cannot pass, the half-width must also be at most tolerance times the
// exact value.
func Agrees(t *testing.T, r *sim.Result, tolerance float64, exact map[string]float64) {
	t.Helper()
	for name, want := range exact {
		if m := Metric(t, r, name); !(math.Abs(m.Mean-want) <= 2*m.HalfWidth && m.HalfWidth <= tolerance*want) {
			t.Errorf("%s: got %v, want %.5g to within %v of itself", r.Scenario, m, want, tolerance)
		}
	}
}

// Steady solves a birth and death process with the states 0 to last, whose rates in state n are
// birth(n) and death(n). It returns a function that gives the steady-state mean of any f.
func Steady(last int, birth, death func(n int) float64) func(f func(n int) float64) float64 {
	weights, total := []float64{1}, 1.0
	for n := range last {
		weights = append(weights, weights[n]*birth(n)/death(n+1))
		total += weights[n+1]
	}
	return func(f func(n int) float64) (mean float64) {
		for n, weight := range weights {
			mean += f(n) * weight / total
		}
		return mean
	}
}

// CheckLanes returns an error unless a model runs in lanes, on a machine where any model can. It
// fails if the kernels of the model's package are missing or stale. The model or o must make
// each replication end.
func CheckLanes[M any, P sim.Model[M]](model M, o sim.Options) error {
	if !layout.Unifiable {
		return nil
	}
	o.Path = sim.Lanes
	result, err := sim.Run[M, P](context.Background(), model, o)
	if err == nil && result.Path != sim.Lanes {
		return fmt.Errorf("the model %T did not run in lanes; run go generate", model)
	}
	return err
}
