package pilot

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/internal/numeric/checksum"
	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/sim"
	"github.com/lockstep/lockstep/unified"
)

// A spy wraps a queue, and records what each lane deletes.
type spy struct {
	unified.Queue
	deleted [][]float64
	sums    []uint64
}

func (s *spy) DeleteMin(active, found lanes.Mask, time []float64, id []uint32) bool {
	anyFound := s.Queue.DeleteMin(active, found, time, id)
	for lane := range found.Active() {
		s.deleted[lane], s.sums[lane] = append(s.deleted[lane], time[lane]), checksum.Event(s.sums[lane], time[lane], id[lane])
	}
	return anyFound
}

// deletions replays a trace, checks its checksum, and returns each lane's deleted times.
func deletions(t *testing.T, trace *Trace) [][]float64 {
	t.Helper()
	width := trace.Fit().Lanes
	q, err := calendar.New("heap", width, 1)
	testkit.Must(t, err)
	s := &spy{q, make([][]float64, width), make([]uint64, width)}
	got, err := trace.Replay(t.Context(), s)
	testkit.Must(t, err)
	var want uint64
	for _, sum := range s.sums {
		want = checksum.Lane(want, sum)
	}
	if got != want {
		t.Errorf("the checksum is %x, and that of the deletions %x", got, want)
	}
	return s.deleted
}

func TestAReplayDeletesTheTimesThatRan(t *testing.T) {
	const width, events = 67, 60 // two words of a mask, and several chunks
	for _, warmup := range []float64{0, 9, 1e9} {
		ran := make([][]float64, width)
		model := scriptedModel{size: 12, handle: func(m *scriptedModel, s *sim.Sim, _ sim.Event) {
			ran[s.Replication()] = append(ran[s.Replication()], s.Now())
			for range m.stream.Uint64()%2 + uint64(s.Replication()%2) { // the even lanes die out
				s.Schedule(float64(m.stream.Uint64()%4), 0, 0)
			}
		}}
		for lane, got := range deletions(t, recorded(t, model, sim.Options{Width: width, Warmup: warmup}, events)) {
			want := ran[lane]
			switch afterWarmup := slices.IndexFunc(want, func(time float64) bool { return time >= warmup }); {
			case afterWarmup >= 0:
				want = want[min(afterWarmup, maxWarmupFactor*events):]
			case lane%2 == 1:
				want = want[maxWarmupFactor*events:]
			default: // the lane has ended in its warm-up, and has run again to be recorded from its start
				want = want[:min(len(want)/2, events)]
			}
			if !slices.Equal(got, want) || lane%2 == 1 && len(got) != events {
				t.Fatalf("warm-up %v, lane %d: deleted %v, want %v", warmup, lane, got, want)
			}
		}
	}
}

func TestACancelledEventIsDeletedAtOnce(t *testing.T) {
	model := scriptedModel{size: 6, handle: func(_ *scriptedModel, s *sim.Sim, e sim.Event) {
		if e.ID == 0 {
			s.Cancel(0, 5)
			s.Cancel(0, 2)
			s.Reschedule(3.5, 0, 1)
		}
	}}
	for warmup, want := range map[float64][]float64{0: {1, 1, 1, 1, 4, 4.5, 5}, 4.2: {4.5, 5}} {
		trace := recorded(t, model, sim.Options{Width: 1, Warmup: warmup}, 0)
		if got := deletions(t, trace)[0]; !slices.Equal(got, want) || trace.Fit().MaxPending != 6 {
			t.Errorf("warm-up %v: deleted %v, want %v; the fit is %+v", warmup, got, want, trace.Fit())
		}
	}
}

func TestCancelsAmongTies(t *testing.T) {
	for _, warmup := range []float64{0, 20} {
		model := scriptedModel{size: 30, handle: func(m *scriptedModel, s *sim.Sim, e sim.Event) {
			s.Schedule(float64(m.stream.Uint64()%6), 0, e.ID)
			s.Reschedule(float64(m.stream.Uint64()%6), 0, int(m.stream.Uint64()%30))
		}}
		o := sim.Options{Width: 1, Warmup: warmup}
		var want []float64
		for op, err := range sim.Operations(t.Context(), model, o, 0) {
			testkit.Must(t, err)
			if len(want) == 600 {
				break
			}
			if op.Action == sim.Ran && op.Time >= warmup {
				want = append(want, op.Time, op.Time) // each event cancels one
			}
		}
		trace := recorded(t, model, o, 300)
		if got := deletions(t, trace)[0]; !slices.Equal(got, want) || trace.Fit().MaxSize != 30 {
			t.Errorf("warm-up %v: deleted %v, want %v; the fit is %+v", warmup, got, want, trace.Fit())
		}
	}
}

func TestFit(t *testing.T) {
	if got, want := recorded(t, holdModel(40), sim.Options{Warmup: 50}, 100).Fit(),
		(Fit{Lanes: 16, Events: 1600, Operations: 3200, MeanSize: 40, MaxSize: 40, MaxPending: 40}); got != want {
		t.Errorf("holds: got %+v, want %+v", got, want)
	}

	// After the first, five deletions alternate with five insertions of one time.
	bursts := scriptedModel{size: 1, handle: func(_ *scriptedModel, s *sim.Sim, e sim.Event) {
		if e.ID == 0 {
			for id := 4; id >= 0; id-- {
				s.Schedule(1, 0, id)
			}
		}
	}}
	got := recorded(t, bursts, sim.Options{Width: 1}, 51).Fit()
	want := Fit{Lanes: 1, Events: 51, Operations: 106, Alpha: 40.0 / 51, Beta: 44.0 / 54, Ties: 44.0 / 54, MeanSize: 151.0 / 51, MaxSize: 5, MaxPending: 5}
	if got != want {
		t.Errorf("bursts: got %+v, want %+v", got, want)
	}

	const alpha, beta = 0.3, 0.6
	markov := scriptedModel{size: 50, handle: func(m *scriptedModel, s *sim.Sim, _ sim.Event) {
		for more := !m.stream.Bernoulli(alpha); more; more = m.stream.Bernoulli(beta) {
			s.Schedule(m.stream.Exponential(1), 0, 0)
		}
	}}
	// The standard errors are under 0.006.
	if got := recorded(t, markov, sim.Options{Width: 4}, 2000).Fit(); math.Abs(got.Alpha-alpha) > 0.02 || math.Abs(got.Beta-beta) > 0.02 || got.Ties != 0 {
		t.Errorf("Markov hold: got %+v, want alpha %v and beta %v", got, alpha, beta)
	}
}

func TestWhatFitsARunFitsARecording(t *testing.T) {
	model, o := holdModel(280), sim.Options{Limit: 256, Width: 1, Replications: 1, Horizon: 3}
	_, err := sim.Run(t.Context(), model, o)
	testkit.Must(t, err)
	if got := recorded(t, model, o, 0).Fit().MaxSize; got != 280 {
		t.Errorf("the trace has %d events, want 280", got)
	}
}

func TestRecordingFails(t *testing.T) {
	faulty := scriptedModel{size: 3, handle: func(_ *scriptedModel, s *sim.Sim, _ sim.Event) { s.Schedule(float64(1-s.Replication()), 0, 0) }}
	for want, p := range map[string]*Pilot{
		"Events is -1; use 1 to":         newTestPilot(holdModel(1), sim.Options{}, -1),
		"make it with New":               {Events: 5},
		"Events is 1000001":              newTestPilot(holdModel(1), sim.Options{}, MaxEvents+1),
		"Width is -3":                    newTestPilot(holdModel(1), sim.Options{Width: -3}, 0),
		"no replication runs an event":   newTestPilot(holdModel(0), sim.Options{Warmup: 1}, 0),
		"before the horizon":             newTestPilot(holdModel(5), sim.Options{Horizon: 1}, 0),
		"replication 2 failed at time 1": newTestPilot(faulty, sim.Options{}, 10),
	} {
		_, err := p.Run(t.Context())
		wantError(t, err, want)
	}
}

func TestAReplayFails(t *testing.T) {
	trace := recorded(t, holdModel(3), sim.Options{Width: 2}, 5)
	q, err := calendar.New("heap", 3, 1)
	testkit.Must(t, err)
	_, err = trace.Replay(t.Context(), q)
	wantError(t, err, "has 3 lanes; use one of 2")

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	q, err = calendar.New("heap", 2, 1)
	testkit.Must(t, err)
	if _, err := trace.Replay(ctx, q); !errors.Is(err, context.Canceled) {
		t.Errorf("got the error %v with a cancelled context", err)
	}
}
