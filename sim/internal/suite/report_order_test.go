package suite

import (
	"context"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/sim"
)

// onReport makes the method Report of every reportProbe call f, until the test ends.
func onReport(t *testing.T, f func(*reportProbe, *sim.Sim, *sim.Report)) {
	testkit.Replace(t, &probeReport, f)
}

// callsOf returns, in order, the final calls of Report that a run with these results must have made. Each
// lists the replication, the scenario, the metric steps, and ownEntries, which must equal steps.
func callsOf(results sim.Results) (calls []string) {
	for i := range results[0].Finished {
		for scenario, r := range results {
			if r.Finished[i] {
				calls = append(calls, fmt.Sprint(i, scenario, r.Metrics[0].Values[i], r.Metrics[0].Values[i]))
			}
		}
	}
	return calls
}

func TestReportIsCalledOnceForEachReplicationThatCounts(t *testing.T) {
	for name, c := range map[string]struct {
		sim.Options
		failAt int
	}{
		"fixed":     {Options: sim.Options{Replications: 70}},
		"precision": {Options: sim.Options{Precision: sim.Precision{Relative: 0.25, Metrics: []string{"steps"}}}},
		"failure":   {Options: sim.Options{Replications: 200}, failAt: 37},
		"single":    {Options: sim.Options{Replications: 1, Horizon: 1000}},
	} {
		for _, addsMetric := range []bool{false, true} {
			for _, c.Path = range []sim.Path{sim.Scalar, sim.Lanes, sim.Faster} {
				var calls []string // the race detector would see two calls at once
				others := 0
				onReport(t, func(m *reportProbe, s *sim.Sim, r *sim.Report) {
					if addsMetric {
						r.AddCount("length", float64(m.entries.Len()))
					}
					if !r.Final() {
						others++
						return
					}
					calls = append(calls, fmt.Sprint(s.Replication(), m.Scenario, m.steps.Total(), m.ownEntries(s)))
				})
				c.Workers = 3
				results, err := sim.Compare(t.Context(), []sim.Scenario[reportProbe]{{Name: "a"}, {Name: "b", Model: reportProbe{Scenario: 1, FailAt: c.failAt}}}, c.Options)
				if want := callsOf(results); (err != nil) != (c.failAt > 0) || len(want) == 0 || !slices.Equal(calls, want) || others != len(results) {
					t.Errorf("%s on the path %s: %v, with %d other calls and\n%q, want\n%q", name, c.Path, err, others, calls, want)
				}
			}
		}
	}
}

func TestAPureReportGivesTheSameResults(t *testing.T) {
	var results []sim.Results
	for _, pure := range []bool{false, true} {
		onReport(t, func(m *reportProbe, s *sim.Sim, r *sim.Report) {
			if pure {
				r.MarkPure()
			}
			r.AddHistogram("gap", &m.gaps)
			r.AddQuantile("gap.p90", &m.gaps, 0.9)
			r.AddRatio("pace", m.ownEntries(s), s.Measured())
		})
		got, err := sim.Compare(t.Context(), []sim.Scenario[reportProbe]{{}}, sim.Options{Warmup: 3, Horizon: 60, Path: sim.Lanes})
		testkit.Must(t, err)
		results = append(results, got)
	}
	simtest.Same(t, results[0], results[1])
}

func TestOnlyNewReplicationsAreReportedAfterAResume(t *testing.T) {
	var calls []int
	onReport(t, func(m *reportProbe, s *sim.Sim, r *sim.Report) {
		r.Add("steps again", m.steps.Total())
		if r.Final() {
			calls = append(calls, s.Replication())
		}
	})
	o := sim.Options{Out: newPath(t)}
	for _, o.Replications = range []int{2, 4} {
		simtest.Run(t, reportProbe{}, o)
	}
	_, err := sim.Replay(t.Context(), reportProbe{}, o, 9, nil)
	if err != nil || !slices.Equal(calls, []int{0, 1, 2, 3, 9}) {
		t.Errorf("got the calls %v, and %v", calls, err)
	}
}

func TestAReportThatEndsTheRun(t *testing.T) {
	for want, end := range map[string]func(context.CancelFunc){
		"replication 20 failed":   func(context.CancelFunc) { panic("no more") },
		"has ended its goroutine": func(context.CancelFunc) { runtime.Goexit() },
		"canceled": func(cancel context.CancelFunc) {
			cancel()
			runtime.Gosched() // WebAssembly preempts no goroutine
		},
	} {
		ctx, cancel := context.WithCancel(t.Context())
		var returned atomic.Int64
		onReport(t, func(_ *reportProbe, s *sim.Sim, r *sim.Report) {
			if s.Replication() == 20 {
				end(cancel)
			}
			if r.Final() {
				returned.Add(1)
			}
		})
		r, err := sim.Run(ctx, reportProbe{}, sim.Options{Replications: 1 << 30, Workers: 3})
		cancel()
		dropped := int(returned.Load()) - r.Replications
		// A cancelled run waits only briefly for the call that is under way.
		wantError(t, err, want)
		if r.Replications < 20 || dropped != 0 && (want != "canceled" || dropped != 1) {
			t.Errorf("%s: %d replications, and %d more calls", want, r.Replications, dropped)
		}
	}
}

// A selfPointer holds a pointer to one of its own fields, which only a scalar model may do.
type selfPointer struct {
	number, after int
	own           *int
}

func (m *selfPointer) Start(s *sim.Sim) { m.number, m.own = s.Replication(), &m.number }

func (*selfPointer) Handle(*sim.Sim, sim.Event) {}

func (m *selfPointer) Report(_ *sim.Sim, r *sim.Report) {
	if m.own == nil {
		r.Add("number", 0)
		return
	}
	r.Add("number", float64(*m.own+m.after))
}

func TestAModelThatWaitsForItsReportKeepsItsPointers(t *testing.T) {
	results, err := sim.Compare(t.Context(), []sim.Scenario[selfPointer]{{Name: "a"}, {Name: "b", Model: selfPointer{after: 10}}}, sim.Options{Replications: 3, Workers: 1})
	testkit.Must(t, err)
	if got := fmt.Sprint(results[0].Metrics[0].Values, results[1].Metrics[0].Values); got != "[0 1 2] [10 11 12]" {
		t.Errorf("got %s", got)
	}
}

func TestOnlyAPureReportGetsBatchMeans(t *testing.T) {
	for _, pure := range []bool{false, true} {
		r := simtest.Run(t, ticker{report: func(m *ticker, s *sim.Sim, r *sim.Report) {
			if pure {
				r.MarkPure()
			}
			r.AddRatio("pace", m.ticks.Total(), s.Measured())
		}}, sim.Options{Replications: 1, Horizon: 3200})
		if batches, warned := r.Metrics[1].Preferred().Method == sim.BatchMeans, strings.Contains(fmt.Sprint(r.Warnings), "MarkPure"); batches != pure || warned == pure {
			t.Errorf("pure is %v, and the result is\n%v", pure, r)
		}
	}
}
