package sim

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/lockstep/lockstep/internal/numeric/stats"
	"github.com/lockstep/lockstep/sim/internal/resultfile"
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
// fails if it finds a drift in the second half. A mild one needs some 20 replications to show.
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
	e.restarts = len(e.pauses)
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
	// MSER-5 sees one noisy series: it misses a mild drift, and takes a calm end for one.
	// Enough replications can tell better.
	drifts := l.sheets[0].drifts(series, drop)
	if drifts || drop == windows/2 || !settled && e.Replications/observationSize(e.Antithetic) < enoughToOverrule {
		return 0, fmt.Errorf("sim: %s has not settled by half of the horizon; use a longer one, or see whether it has a steady state", metric)
	}
	return startOf(drop), nil
}

// enoughToOverrule is the number of observations whose test for a drift counts for more than MSER-5's.
const enoughToOverrule = 10

// drifts reports whether some tenth of the horizon, in its second half, differs from the
// settled part before that. It must lie outside that part's range, which a cycle does not,
// and a paired test over the replications must confirm it. Where they are too few for that, it
// is enough that it lies outside by more than the range's width.
func (s *sheet) drifts(series []float64, drop int) bool {
	const half, tenth, confidence, rounding = windows / 2, windows / 10, 0.999, 1e-9
	settled := min(max(drop, half-2*tenth), half-tenth/2)
	levels := slices.DeleteFunc(stats.BatchMeans(series[settled:half], stats.MSERBatch), math.IsNaN)
	before := s.windowMeans(settled, half)
	for from := half; from < windows && len(levels) > 0; from += tenth {
		var change stats.Moments
		for i, mean := range s.windowMeans(from, from+tenth) {
			change.Add(mean - before[i])
		}
		level := stats.Mean(series[from : from+tenth])
		lowest, highest := slices.Min(levels), slices.Max(levels)
		outside := max(lowest-level, level-highest)
		blatant := outside > highest-lowest && change.N < enoughToOverrule
		if outside > rounding*math.Abs(level) && (blatant || math.Abs(change.Mean()) > change.HalfWidth(confidence)) {
			return true
		}
	}
	return false
}

// windowMeans returns each independent observation's mean over some windows.
func (s *sheet) windowMeans(from, to int) (means []float64) {
	size := observationSize(s.antithetic)
	for first := 0; first < len(s.events); first += size {
		var m stats.Moments
		for _, window := range s.values[from:to] {
			m.Add(observation(window[first : first+size]))
		}
		means = append(means, m.Mean())
	}
	return means
}

// keepOnly makes one metric the only one that is read.
func (a *anatomy) keepOnly(metric string) error {
	index := slices.Index(a.layout.Metrics, metric)
	if index < 0 {
		return noSuchMetric(metric, a.layout.Metrics)
	}
	for i := range a.statistics {
		s := &a.statistics[i]
		readers := s.metrics
		if s.metrics, s.histogram = nil, false; 0 <= index && index < len(readers) {
			s.metrics = readers[index : index+1]
		}
		index -= len(readers)
	}
	for i := range a.reported {
		a.reported[i].kept = i == index
	}
	a.resources = slices.DeleteFunc(a.resources, func(r resourceLine) bool { return r.name != metric })
	a.layout = resultfile.Layout{Metrics: []string{metric}, Estimators: make([]resultfile.Estimator, 1)}
	return nil
}
