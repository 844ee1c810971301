package sim

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/lockstep/lockstep/internal/stats"
)

// windows is the number of equal parts into which SuggestWarmup cuts the horizon.
const windows = 100 * stats.MSERBatch

// SuggestWarmup makes a pilot run, and returns a warm-up after which a metric has
// settled. The options need a Horizon. Their Warmup, Precision, Out and Shard do
// not count, and the model's Finish does not run. The statistics restart in each
// window, so the model must not steer by them.
//
// It measures the metric in 500 equal windows, averages each over the replications,
// and applies MSER-5. The result is a whole number of hundredths of the horizon. It
// fails if the metric is still drifting half-way there.
func SuggestWarmup[M any, P Model[M]](ctx context.Context, model M, o Options, metric string) (float64, error) {
	o.Warmup, o.Precision, o.Shard = 0, Precision{}, Shard{}
	e, err := newExperiment[M, P]([]Scenario[M]{{Model: model}}, o)
	if err != nil {
		return 0, err
	}
	if math.IsInf(e.Horizon, 1) {
		return 0, errors.New("sim: SuggestWarmup has no horizon; set Options.Horizon to several times the warm-up that you expect")
	}
	if err := e.scenarios[0].keepOnly(metric); err != nil {
		return 0, fmt.Errorf("sim: %w", err)
	}
	startOf := func(window int) float64 { return e.Horizon * (float64(window) / windows) }
	for e.windows = true; len(e.pauses) < windows-1; {
		e.pauses = append(e.pauses, startOf(len(e.pauses)+1))
	}
	l := e.newLedger()
	if err := l.run(ctx); err != nil {
		return 0, err
	}

	var series []float64
	for _, window := range l.sheets[0].moments {
		series = append(series, window.Mean())
	}
	if !slices.ContainsFunc(series[windows/2:], func(x float64) bool { return !math.IsNaN(x) }) {
		return 0, fmt.Errorf("sim: %s has no observation in the second half of the horizon; keep the model running until then", metric)
	}
	drop, settled := stats.MSER5(series)
	if !settled {
		return 0, fmt.Errorf("sim: %s has not settled by half of the horizon; use a longer one, or see whether it has a steady state", metric)
	}
	return startOf(drop), nil
}

// keepOnly makes one metric the only one that is read.
func (a *anatomy) keepOnly(metric string) error {
	index := slices.Index(a.metrics, metric)
	if index < 0 {
		return noSuchMetric(metric, a.metrics)
	}
	for i := range a.statistics {
		s := &a.statistics[i]
		readers := s.metrics
		if s.metrics, s.pooled = nil, false; 0 <= index && index < len(readers) {
			s.metrics = readers[index : index+1]
		}
		index -= len(readers)
	}
	for i := range a.reported {
		a.reported[i].kept = i == index
	}
	a.metrics, a.pooled = []string{metric}, nil
	return nil
}
