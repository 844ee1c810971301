package suite

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/sim"
)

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
				// The list drains for a while, fills in a burst, and finally empties.
				m.counter.Inc()
				if m.counter.Total() < 1500 && (int(m.counter.Total())%100 < 60 || len(list) == 0) {
					fill(m, s)
				}
			}}, sim.Options{Replications: 1, Queue: queue})
			if len(list) > 0 {
				t.Errorf("%s, %d events: %d never ran", queue, size, len(list))
			}
		}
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
				return
			}
			m.counter.Inc()
			if s.Now() != shift || m.counter.Total() != float64(e.ID) {
				t.Errorf("event %d is number %v, at %v", e.ID, m.counter.Total(), s.Now())
			}
		},
	}, sim.Options{})
	if r.Events != 300 {
		t.Errorf("%d events ran, want 300", r.Events)
	}
}

func TestRunsNextChangesNoResult(t *testing.T) {
	o := sim.Options{Replications: 9, Horizon: 1000}
	scenarios := []sim.Scenario[relay]{{Name: "short list", Model: relay{runners: 4}}, {Name: "long list", Model: relay{runners: 70}}}
	want := simtest.SameInLanes(t, o, scenarios...)
	o.Path, o.Queue = sim.Lanes, "heap"
	got, err := sim.Compare(t.Context(), scenarios, o)
	testkit.Must(t, err)
	simtest.Same(t, got, want)

	o.Queue = ""
	r := simtest.Run(t, relay{runners: 4, countSkips: true}, o)
	if skips := simtest.Metric(t, r, "skips").Mean; skips > 0 != (r.Path == sim.Lanes) {
		t.Errorf("%v events have skipped the list on the path %v", skips, r.Path)
	}
}
