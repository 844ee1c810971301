package suite

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/sim"
)

func TestPooledFiguresAreThoseOfAllObservations(t *testing.T) {
	// Every fourth replication has nine observations of 10, and the others one of 2.
	model := observing(func(m *script, replication int) {
		if replication%4 == 0 {
			m.observe(slices.Repeat([]float64{10}, 9)...)
		} else {
			m.observe(2)
		}
	})
	for _, antithetic := range []bool{false, true} {
		r := simtest.Run(t, model, sim.Options{Replications: 400, Antithetic: antithetic})
		for name, want := range map[string][2]float64{ // the mean, and the pooled value
			"tally": {4, 8}, "histogram": {4, 8}, "histogram.p50": {4, 10}, "tally.sd": {0, math.Sqrt(12 * 1200.0 / 1199)},
		} {
			m := simtest.Metric(t, r, name)
			if math.Abs(m.Mean-want[0]) > 1e-12 || math.Abs(m.Pooled.Value-want[1]) > 1e-12 || m.Preferred() != *m.Pooled || m.Pooled.Method != sim.Pooled {
				t.Errorf("%s has the mean %v and is pooled as %+v, want %v", name, m.Mean, m.Pooled, want)
			}
		}
		for _, name := range []string{"tally.count", "tally.max", "counter"} {
			if m := simtest.Metric(t, r, name); m.Pooled != nil || m.Preferred().Method != sim.ReplicationMean {
				t.Errorf("%s is pooled as %+v", name, m.Pooled)
			}
		}
	}
}

func TestAveragesOverTimeAreWeightedByTime(t *testing.T) {
	model := script{
		start: func(m *script, s *sim.Sim) {
			m.level.Set(s, float64(s.Replication()))
			m.counter.Add(2)
			s.Schedule(float64(1+2*s.Replication()), 0, 0)
		},
		handle: func(*script, *sim.Sim, sim.Event) {},
	}
	r := simtest.Run(t, model, sim.Options{Replications: 2})
	if level, rate := simtest.Metric(t, r, "level"), simtest.Metric(t, r, "counter.rate"); level.Mean != 0.5 || level.Pooled.Value != 0.75 || rate.Pooled.Value != 1 {
		t.Errorf("got %v and %v", level, rate)
	}
}

// bursty returns a model of a service whose latency is uniform from 0 to 100. One replication
// in twenty has a burst: four times as many requests, with latencies from 0 to scale.
func bursty(scale float64) script {
	return observing(func(m *script, _ int) {
		requests, longest := 10, 100.0
		if m.dice.Float64() < 0.05 {
			requests, longest = 40, scale
		}
		for range requests {
			m.observe(m.dice.Uniform(0, longest))
		}
	})
}

func TestPooledIntervalsCover(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes long under emulation")
	}
	t.Parallel()
	const seeds, inBursts = 60, 2 / 11.5 // inBursts is the share of the requests that come in bursts
	mean := func(scale float64) float64 { return 50*(1-inBursts) + scale/2*inBursts }
	sd := func(scale float64) float64 {
		return math.Sqrt(1e4/3*(1-inBursts) + scale*scale/3*inBursts - mean(scale)*mean(scale))
	}
	truths := map[string]func(float64) float64{
		"tally": mean, "tally.sd": sd, "histogram.p95": func(scale float64) float64 { return scale * (1 - 0.05/inBursts) },
	}
	covered := map[string]int{}
	for seed := range uint64(seeds) {
		scenarios := []sim.Scenario[script]{{Name: "mild", Model: bursty(500)}, {Name: "severe", Model: bursty(1000)}}
		results, err := sim.Compare(t.Context(), scenarios, sim.Options{Replications: 600, Seed: seed, Workers: 1})
		testkit.Must(t, err)
		for name, truth := range truths {
			difference, err := results[1].Difference(results[0], name)
			testkit.Must(t, err)
			own := simtest.Metric(t, results[1], name).Pooled
			if own.Covers(truth(1000)) {
				covered[name]++
			}
			if difference.Covers(truth(1000)-truth(500)) && difference.HalfWidth < own.HalfWidth {
				covered[name+", paired"]++
			}
		}
	}
	for name := range truths {
		if covered[name] < seeds*85/100 || covered[name+", paired"] < seeds*85/100 {
			t.Errorf("of %d intervals, these cover: %v", seeds, covered)
		}
	}
}

func TestTheBestIsChosenByThePooledFigure(t *testing.T) {
	scenarios := []sim.Scenario[script]{
		{Name: "bursts", Model: bursty(1000)}, // the mean is 72.5 over replications, and 128 over requests
		{Name: "steady", Model: observing(func(m *script, _ int) { m.observe(m.dice.Uniform(90, 100)) })}, // both means are 95
	}
	results, err := sim.Compare(t.Context(), scenarios, sim.Options{Replications: 1000})
	testkit.Must(t, err)
	lowest, errLow := results.Lowest("tally")
	highest, errHigh := results.Highest("histogram.p95")
	means, errMeans := results[1].Minus(results[0], "tally")
	if errLow != nil || errHigh != nil || errMeans != nil || len(lowest) != 1 || lowest[0] != results[1] || len(highest) != 1 || highest[0] != results[0] || means.Mean < 10 {
		t.Errorf("the lowest is\n%vthe highest is\n%vand the means differ by %v", lowest, highest, means)
	}
}

func TestAnIntervalCoversItsBin(t *testing.T) {
	for _, c := range []struct{ median, halfWidth float64 }{{300.5, 2}, {-300.5, 2}, {0, 0}, {7, 0}, {301, 2}} {
		model := observing(func(m *script, _ int) { m.observe(c.median-200, c.median, c.median+200) })
		if p := simtest.Metric(t, simtest.Run(t, model, sim.Options{Replications: 3}), "histogram.p50").Pooled; !p.Covers(c.median) || p.HalfWidth != c.halfWidth {
			t.Errorf("the median %v is given as %v", c.median, p)
		}
	}

	model := observing(func(m *script, _ int) { m.observe(0, 300.5, 601) })
	o := sim.Options{Precision: sim.Precision{Relative: 1e-4, Metrics: []string{"histogram.p50", "histogram"}}, Out: newPath(t)}
	r := simtest.Run(t, model, o)
	if !r.Imprecise || r.Replications != 30 || !simtest.Metric(t, r, "histogram.p50").Imprecise || simtest.Metric(t, r, "histogram").Imprecise ||
		len(r.Warnings) != 1 || !strings.Contains(r.Warnings[0], "allow only ±2") {
		t.Errorf("got\n%v", r)
	}
	simtest.Same(t, mustMerge(t, "", o.Out), sim.Results{r})
}

func TestAPrecisionAppliesToThePooledFigure(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"tally", "tally.sd", "histogram.p95"} {
		o := sim.Options{Precision: sim.Precision{Relative: 0.2, Metrics: []string{name}}, Workers: 3}
		r := simtest.Run(t, bursty(1000), o)
		if p := simtest.Metric(t, r, name).Pooled; r.Imprecise || p.HalfWidth > 0.2*p.Value || p.HalfWidth < 0.1*p.Value {
			t.Errorf("%s is %v after %d replications", name, p, r.Replications)
		}

		// It stops at the same place after shards of more replications have been merged.
		var shards []string
		for i := range 2 {
			shards = append(shards, newPath(t))
			simtest.Run(t, bursty(1000), sim.Options{Replications: r.Replications + 9, Shard: sim.Shard{Index: i, Count: 2}, Out: shards[i]})
		}
		o.Out = newPath(t)
		mustMerge(t, o.Out, shards...)
		simtest.Same(t, sim.Results{simtest.Run(t, bursty(1000), o)}, sim.Results{r})
	}
}

// A selfReporting model has a method Report that calls a test's closure.
type selfReporting struct {
	report func(*sim.Sim, *sim.Report, *sim.Histogram)
	sizes  sim.Histogram `sim:"-"`
}

func (m *selfReporting) Start(s *sim.Sim)                 { m.sizes.Add(float64(s.Replication())) }
func (m *selfReporting) Handle(*sim.Sim, sim.Event)       {}
func (m *selfReporting) Report(s *sim.Sim, r *sim.Report) { m.report(s, r, &m.sizes) }

func TestReportedRatiosMeansAndQuantilesArePooled(t *testing.T) {
	r := simtest.Run(t, selfReporting{report: func(s *sim.Sim, r *sim.Report, h *sim.Histogram) {
		n := float64(s.Replication())
		r.AddRatio("cost", 2, n) // replication 0 has a cost, and nothing to divide it by
		r.AddMean("size", n, n+1)
		r.AddHistogram("sizes", h)
		r.AddQuantile("median", h, 0.5)
	}}, sim.Options{Replications: 3})
	for name, want := range map[string]float64{"cost": 2, "size": 8.0 / 6, "sizes": 1, "median": 1} {
		if got := simtest.Metric(t, r, name).Pooled.Value; math.Abs(got-want) > 1e-15 {
			t.Errorf("%s is %v, want %v", name, got, want)
		}
	}

	for text, report := range map[string]func(*sim.Sim, *sim.Report, *sim.Histogram){
		"no negative denominator": func(_ *sim.Sim, r *sim.Report, _ *sim.Histogram) { r.AddShare("x", 1, -1) },
		"the weight 0":            func(_ *sim.Sim, r *sim.Report, _ *sim.Histogram) { r.AddMean("x", 1, 0) },
		"to AddHistogram first":   func(_ *sim.Sim, r *sim.Report, h *sim.Histogram) { r.AddQuantile("x", h, 0.5) },
		"call AddUnfinished last": func(_ *sim.Sim, r *sim.Report, _ *sim.Histogram) {
			r.AddUnfinished("x", sim.Unfinished{})
			r.Add("y", 1)
		},
	} {
		_, err := sim.Run(t.Context(), selfReporting{report: report}, sim.Options{Replications: 2})
		wantError(t, err, text)
	}
}
