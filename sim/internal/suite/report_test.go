package suite

import (
	"fmt"
	"hash/fnv"
	"slices"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

// A ticker has an event at each whole time. Its method Report calls a test's closure.
type ticker struct {
	ticks  sim.Counter
	times  sim.Histogram `sim:"-"`
	report func(*ticker, *sim.Sim, *sim.Report)
}

func (m *ticker) Start(s *sim.Sim) { s.Schedule(0, 0, 0) }

func (m *ticker) Handle(s *sim.Sim, _ sim.Event) {
	m.ticks.Inc()
	m.times.Add(s.Now())
	s.Schedule(1, 0, 0)
}

func (m *ticker) Report(s *sim.Sim, r *sim.Report) { m.report(m, s, r) }

func TestAModelReportsItsOwnMetrics(t *testing.T) {
	model := ticker{report: func(m *ticker, s *sim.Sim, r *sim.Report) {
		r.AddHistogram("time", &m.times)
		r.Add("late", max(0, 200-s.Now()))
	}}
	r := simtest.Run(t, model, sim.Options{Warmup: 2, Horizon: 5, Replications: 3})
	if got := fmt.Sprint(r.Metrics, r.Metrics[1].Histogram.Tally().Count()); got != "[ticks 3 ± 0 time 3 ± 0 late 195 ± 0] 9" {
		t.Errorf("got %s", got)
	}
	warmup, err := sim.SuggestWarmup(t.Context(), model, sim.Options{Horizon: 1000, Replications: 2}, "late")
	testkit.Must(t, err)
	if warmup != 200 {
		t.Errorf("the warm-up is %v, want 200", warmup)
	}
}

func TestBadReports(t *testing.T) {
	for want, report := range map[string]func(*ticker, *sim.Sim, *sim.Report){
		"ticks is the name of two": func(_ *ticker, _ *sim.Sim, r *sim.Report) { r.Add("ticks", 0) },
		"gives 5 where it did not": func(_ *ticker, s *sim.Sim, r *sim.Report) { r.Add(fmt.Sprint(s.Now()), 0) },
		"x has overflowed":         func(m *ticker, _ *sim.Sim, r *sim.Report) { r.Add("x", 1/(m.ticks.Total()-5)) },
		"report_test.go":           func(_ *ticker, s *sim.Sim, r *sim.Report) { r.Add("x", make([]float64, 1)[int(s.Now())]) },
		"has left out x": func(_ *ticker, s *sim.Sim, r *sim.Report) {
			if s.Now() == 0 {
				r.Add("x", 0)
			}
		},
	} {
		_, err := sim.Run(t.Context(), ticker{report: report}, sim.Options{Horizon: 5})
		wantError(t, err, want)
	}
}

func TestALabelNamesItsElement(t *testing.T) {
	type desk struct {
		Wait sim.Counter
		name string `sim:",label"`
		dice random.Stream
	}
	var got uint64
	r := simtest.Run(t, holder[[]desk]{[]desk{{name: "north"}, {}}, func(f *[]desk) { got = (*f)[0].dice.Uint64() }}, sim.Options{Replications: 1})
	name := fnv.New64a()
	name.Write([]byte("f.north.dice"))
	want := random.NewStream(0, 0, name.Sum64())
	if names := []string{r.Metrics[0].Name, r.Metrics[1].Name}; !slices.Equal(names, []string{"f.north.Wait", "f[1].Wait"}) || got != want.Uint64() {
		t.Errorf("the metrics are %q, and the stream gives %x", names, got)
	}
}
