package process_test

import (
	"context"
	"errors"
	"io"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/process"
	"github.com/lockstep/lockstep/sim"
)

// crowded returns a model with a holder and two in line, which calls atTen at time 10 and never runs out of events.
func crowded(atTen func(process.Proc)) workshop {
	return newWorkshop(func(m *workshop, p process.Proc) {
		for range 3 {
			p.Go(func(p process.Proc) {
				for m.desk.Acquire(p) {
					p.Sleep(1)
					m.desk.Release(p)
				}
			})
		}
		p.Sleep(10)
		p.Go(func(process.Proc) {}) // this one has not begun if atTen ends the replication
		atTen(p)
	})
}

func TestNoGoroutineIsLeft(t *testing.T) {
	o, endless := sim.Options{Replications: 9, Horizon: 20, Workers: 3}, crowded(func(process.Proc) {})
	broken := crowded(func(process.Proc) { panic(errBroken) })
	run := func(ctx context.Context, m workshop, o sim.Options) error {
		_, err := sim.Run(ctx, m, o)
		return err
	}
	replay := func(ctx context.Context, m workshop) error {
		_, err := sim.Replay(ctx, m, o, 0, io.Discard)
		return err
	}
	for _, c := range []struct {
		after string
		run   func(context.Context) error
		want  error
	}{
		{"the horizon", func(ctx context.Context) error { return run(ctx, endless, o) }, nil},
		{"Stop", func(ctx context.Context) error { return run(ctx, crowded(process.Proc.Stop), sim.Options{}) }, nil},
		{"a failure", func(ctx context.Context) error { return run(ctx, broken, o) }, errBroken},
		{"a deadlock", func(ctx context.Context) error {
			return run(ctx, newWorkshop(func(m *workshop, p process.Proc) { m.bell.Wait(p) }), o)
		}, nil},
		{"a precision", func(ctx context.Context) error {
			return run(ctx, endless, sim.Options{Horizon: 20, Precision: sim.Precision{Absolute: 1, Metrics: []string{"desk.queue"}}})
		}, nil},
		{"cancelling", func(ctx context.Context) error {
			ctx, cancel := context.WithCancel(ctx)
			defer cancel()
			return run(ctx, crowded(func(process.Proc) { cancel() }), sim.Options{Workers: 3})
		}, context.Canceled},
		{"Replay", func(ctx context.Context) error { return replay(ctx, endless) }, nil},
		{"a Replay that fails", func(ctx context.Context) error { return replay(ctx, broken) }, errBroken},
		{"leaving Operations", func(ctx context.Context) error {
			for operation, err := range sim.Operations(ctx, endless, o, 0) {
				if err != nil || operation.Time > 5 {
					return err
				}
			}
			return io.EOF
		}, nil},
		{"SuggestWarmup", func(ctx context.Context) error {
			_, err := sim.SuggestWarmup(ctx, endless, sim.Options{Replications: 4, Horizon: 500}, "desk.queue")
			return err
		}, nil},
	} {
		t.Run(c.after, func(t *testing.T) {
			testkit.LeaveNoGoroutine(t)
			if err := c.run(t.Context()); !errors.Is(err, c.want) {
				t.Errorf("got %v, want %v", err, c.want)
			}
		})
	}
}

// Ending a coroutine runs its deferred calls. In lanes they never run, so nothing may see their effects.
func TestDeferredCallsOfUnfinishedProcessesAreNotSeen(t *testing.T) {
	for name, deferred := range map[string]func(*workshop, process.Proc){
		"a count":   func(m *workshop, _ process.Proc) { m.done.Inc() },
		"a put":     func(m *workshop, p process.Proc) { m.belt.Put(p, 1) },
		"a sleep":   func(m *workshop, p process.Proc) { p.Sleep(0.5); m.done.Inc() },
		"a start":   func(m *workshop, p process.Proc) { p.Go(func(process.Proc) { m.done.Inc() }) },
		"a stop":    func(_ *workshop, p process.Proc) { p.Stop() },
		"a panic":   func(*workshop, process.Proc) { panic(errBroken) },
		"a recover": func(*workshop, process.Proc) { _ = recover() },
	} {
		t.Run(name, func(t *testing.T) {
			testkit.LeaveNoGoroutine(t)
			model := newWorkshop(func(m *workshop, p process.Proc) {
				p.Sleep(1)
				m.desk.Acquire(p)
				defer m.desk.Release(p)
				defer deferred(m, p)
				p.Sleep(100)
			})
			reports := 0
			model.report = func(m *workshop) {
				if reports++; m.desk.InUse() != 1 || m.belt.Len() != 0 || m.done.Total() != 0 {
					t.Errorf("Report sees %d units held, %d values and a count of %v, want 1, 0 and 0", m.desk.InUse(), m.belt.Len(), m.done.Total())
				}
			}
			r := simtest.Run(t, model, sim.Options{Replications: 20, Horizon: 4, Workers: 3})
			checkMetrics(t, r, map[string]float64{"desk.utilization": 0.75, "belt.length": 0, "done": 0})
			if reports != 20 || r.Events != 40 {
				t.Errorf("got %d reports and %d events, want 20 and 40", reports, r.Events)
			}
		})
	}
}

func TestAProcessThatRecoversAndWaitsAgainDoesNotKeepTheRunFromEnding(t *testing.T) {
	testkit.LeaveNoGoroutine(t)
	model := newWorkshop(func(m *workshop, p process.Proc) {
		for range 10 {
			recovers(func() { p.Sleep(1) })
			m.done.Inc()
		}
	})
	checkMetrics(t, simtest.Run(t, model, sim.Options{Replications: 4, Horizon: 3.5}), map[string]float64{"done": 3})
}
