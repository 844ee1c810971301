package suite

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/sim"
)

var missing = math.NaN()

// TestEventOrder checks the event list against a slice that is sorted anew for each event.
func TestEventOrder(t *testing.T) {
	type pending struct {
		time float64
		action
	}
	for _, queue := range []string{"auto", "heap"} {
		for _, size := range []int{2, 31, 33, 300} {
			var list []pending
			sort := func() {
				slices.SortStableFunc(list, func(a, b pending) int { return cmp.Or(cmp.Compare(a.time, b.time), cmp.Compare(a.rank, b.rank)) })
			}
			act := func(m *script, s *sim.Sim) {
				a := newAction(m.dice.Uint64(), len(list), size)
				if reschedule := a.rank == 0 && a.id%3 == 0; a.cancel || reschedule {
					sort()
					if i := slices.IndexFunc(list, func(p pending) bool { return p.kind == a.kind && p.id == a.id }); i >= 0 {
						list = slices.Delete(list, i, i+1)
					}
					if a.cancel {
						s.Cancel(a.kind, a.id)
						return
					}
					s.Reschedule(a.delay, a.kind, a.id)
				} else {
					s.ScheduleRanked(a.delay, a.kind, a.id, a.rank)
				}
				if !math.IsInf(a.delay, 1) {
					list = append(list, pending{s.Now() + a.delay, a})
				}
			}
			fill := func(m *script, s *sim.Sim) {
				for len(list) < size {
					act(m, s)
				}
			}
			simtest.Run(t, script{start: fill, handle: func(m *script, s *sim.Sim, e sim.Event) {
				sort()
				if want := list[0]; want.time != s.Now() || want.kind != e.Kind || want.id != e.ID {
					t.Errorf("%s, %d events: got %v at %v, want %+v", queue, size, e, s.Now(), want)
					s.Stop()
				}
				list = list[1:]
				// The list drains for a while, fills in a burst, and at last runs dry.
				if m.counter.Inc(); m.counter.Total() < 1500 && (int(m.counter.Total())%100 < 60 || len(list) == 0) {
					fill(m, s)
				}
			}}, sim.Options{Replications: 1, Queue: queue})
			if len(list) > 0 {
				t.Errorf("%s, %d events: %d never ran", queue, size, len(list))
			}
		}
	}
}

// ticks observes the time, and sets the level to it, at 1, 2, 3 and on until last.
func ticks(last float64, then func(*sim.Sim)) script {
	return script{
		start: func(_ *script, s *sim.Sim) { s.Schedule(1, 0, 0) },
		handle: func(m *script, s *sim.Sim, _ sim.Event) {
			m.tally.Add(s.Now())
			m.histogram.Add(s.Now())
			m.counter.Add(2)
			if m.level.Set(s, s.Now()); s.Now() < last {
				s.Schedule(1, 0, 0)
			} else {
				then(s)
			}
		},
	}
}

func TestHorizonAndWarmup(t *testing.T) {
	idle, never := func(*sim.Sim) {}, func(s *sim.Sim) { s.Schedule(math.Inf(1), 0, 0) }
	for name, c := range map[string]struct {
		model script
		sim.Options
		want map[string]float64
	}{
		"an event at the horizon does not run": {ticks(9, idle), sim.Options{Horizon: 4}, map[string]float64{
			"tally": 2, "tally.count": 3, "tally.sum": 6, "tally.sd": 1, "tally.min": 1, "tally.max": 3, "level": 1.5, "counter.rate": 1.5, "end": 4,
		}},
		"levels close at the horizon":    {ticks(2, idle), sim.Options{Horizon: 10}, map[string]float64{"level": 1.7, "end": 10}},
		"with none, at the last event":   {ticks(2, never), sim.Options{}, map[string]float64{"level": 0.5, "end": 2, "tally.count": 2}},
		"a stop comes before a horizon":  {ticks(2, (*sim.Sim).Stop), sim.Options{Horizon: 10}, map[string]float64{"level": 0.5, "end": 2}},
		"a warm-up keeps the level":      {ticks(9, idle), sim.Options{Warmup: 2.5, Horizon: 3.5}, map[string]float64{"level": 2.5, "tally": 3, "counter": 2, "histogram.p50": 3}},
		"an event at the warm-up counts": {ticks(9, idle), sim.Options{Warmup: 2, Horizon: 4}, map[string]float64{"tally": 2.5, "counter.rate": 2}},
		"nothing after the warm-up": {ticks(2, idle), sim.Options{Warmup: 5, Horizon: 10}, map[string]float64{
			"level": 2, "counter": 0, "tally": missing, "tally.count": 0, "tally.max": missing, "histogram.p95": missing,
		}},
		"a stop in the warm-up": {ticks(2, (*sim.Sim).Stop), sim.Options{Warmup: 5}, map[string]float64{"level": missing, "counter": missing, "tally": missing}},
		"no time at all": {script{start: func(*script, *sim.Sim) {}}, sim.Options{}, map[string]float64{
			"level": missing, "counter": 0, "counter.rate": missing, "tally.sd": missing, "end": 0,
		}},
	} {
		t.Run(name, func(t *testing.T) { once(t, c.model, c.Options, c.want) })
	}
}

func TestScheduleAtIsExact(t *testing.T) {
	const shift = 100.7
	r := simtest.Run(t, script{
		start: func(m *script, s *sim.Sim) { s.Schedule(m.dice.Uniform(0, 50), 0, 0) },
		handle: func(m *script, s *sim.Sim, e sim.Event) {
			if e.ID == 0 {
				s.ScheduleAt(shift, 0, 2)
				s.ScheduleRankedAt(shift, 0, 1, -1)
			} else if m.counter.Inc(); s.Now() != shift || m.counter.Total() != float64(e.ID) {
				t.Errorf("event %d is number %v, at %v", e.ID, m.counter.Total(), s.Now())
			}
		},
	}, sim.Options{})
	if r.Events != 300 {
		t.Errorf("%d events ran, want 300", r.Events)
	}
}

func TestVariancesSurviveAHugeMean(t *testing.T) {
	const huge = 1e15
	r := simtest.Run(t, script{start: func(m *script, s *sim.Sim) {
		for i := range 3000 {
			m.tally.Add(huge + float64(s.Replication()+i%3))
		}
	}}, sim.Options{Replications: 3})
	within, between := simtest.Metric(t, r, "tally.sd").Mean, simtest.Metric(t, r, "tally")
	if want := math.Sqrt(2000.0 / 2999); math.Abs(within-want) > 1e-12 || between.StdDev != 1 || between.Mean != huge+2 {
		t.Errorf("the sd is %v within a replication and %v between them, want %v and 1", within, between.StdDev, want)
	}
}

func TestAMissingValueIsNotZero(t *testing.T) {
	r := simtest.Run(t, script{start: func(m *script, s *sim.Sim) {
		if s.Replication()%2 == 1 {
			m.tally.Add(float64(s.Replication()))
		}
	}}, sim.Options{Replications: 4})
	if m := simtest.Metric(t, r, "tally"); m.Mean != 2 || m.N != 2 || !math.IsNaN(m.Values[2]) || !simtest.Metric(t, r, "histogram").Missing() {
		t.Errorf("got\n%v", r)
	}
}
