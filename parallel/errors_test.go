package parallel

import (
	"context"
	"errors"
	"io"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkit"
)

func TestZeroLookaheadCycle(t *testing.T) {
	until30 := func(now float64) float64 {
		if now < 30 {
			return 1
		}
		return 0
	}
	for name, c := range map[string]struct {
		lookahead func(float64) float64
		time      float64
	}{
		"from the start": {always(0), 0},
		"later":          {until30, 33},
		// Adding this lookahead changes no time, except while the clocks are still at 0.
		"lost in rounding": {func(now float64) float64 { return max(until30(now), 1e-30) }, 33},
	} {
		t.Run(name, func(t *testing.T) {
			eachProtocol(t, func(t *testing.T, o Options) {
				o.Horizon = 100
				if o.Protocol == NullMessage {
					o.Horizon = 0 // so the idle pair's null messages never end
				}
				r, err := Run(t.Context(), func(m *Model[int]) {
					idle := funcs{start: func(p *Port[int]) { p.SetLookahead(1) }}
					m.Connect(m.Add("idle", idle), 1)
					m.Connect(m.Add("idle too", idle), 0)
					ring(m, c.lookahead, "a", "b", "c")
					m.Connect(0, 3)
				}, o)
				if o.Protocol != NullMessage {
					if err != nil || r.Messages != 99 {
						t.Fatalf("got %+v and %v, want 99 messages", r, err)
					}
					return
				}
				cycle, ok := errors.AsType[*CycleError](err)
				if !ok || !slices.Equal(cycle.Processes, []string{"a", "b", "c"}) || cycle.Time != c.time || !strings.Contains(err.Error(), `"a" -> "b" -> "c" -> "a"`) {
					t.Fatalf("got %v, want the cycle of a, b and c at time %v", err, c.time)
				}
			})
		})
	}
}

func TestCycleIsReportedWhileOthersRun(t *testing.T) {
	testkit.Replace(t, &idleEffortLimit, 100)
	for workers := 1; workers <= 3; workers++ {
		_, err := Run(t.Context(), func(m *Model[int]) {
			ring(m, always(0), "a", "b")
			ring(m, always(1), "endless")
		}, Options{Protocol: NullMessage, Workers: workers})
		if _, ok := errors.AsType[*CycleError](err); !ok {
			t.Errorf("%d workers: got %v", workers, err)
		}
	}
}

func TestBrokenRules(t *testing.T) {
	const culprit, friend, stranger = 0, 1, 2
	for want, violate := range map[string]func(p *Port[int]){
		`"culprit" at time 10: it sends to "friend" for time 12, but its lookahead has promised nothing before 13`: func(p *Port[int]) {
			p.SetLookahead(0)
			p.Send(friend, 2, 0)
		},
		`"culprit" at time 11: it sends to "friend" for time 12, but its lookahead has promised nothing before 13`: func(p *Port[int]) {
			p.SetLookahead(0)
			p.SendAt(ID(p.Now()-10), p.Now()+1, 0) // to itself, and then to its friend
		},
		`"culprit" at time 10: it sends to "stranger", which is not one of its destinations`: func(p *Port[int]) { p.Send(stranger, 5, 0) },
		`"culprit" at time 10: it sends to "friend", which is not one of its destinations`: func(p *Port[int]) {
			p.RemoveDestination(friend)
			p.Send(friend, 5, 0)
		},
		`"stranger" at time 15: it gets a message from "culprit", which is not one of its sources`: func(p *Port[int]) {
			p.AddDestination(stranger)
			p.Send(stranger, 5, 0)
		},
		`"friend" at time 30: it gets a message from "culprit", which is not one of its sources`: func(p *Port[int]) { p.Send(friend, 20, 0) },

		"there is no process 5; use an ID from 0 to 4": func(p *Port[int]) { p.Send(5, 5, 0) },
		"there is no process -1":                       func(p *Port[int]) { p.AddSource(-1) },
		"it sends with a delay of -1e-30":              func(p *Port[int]) { p.Send(culprit, -1e-30, 0) },
		`it sends to "culprit" for time 9;`:            func(p *Port[int]) { p.SendAt(culprit, 9, 0) },
		`it sends to "friend" for time NaN;`:           func(p *Port[int]) { p.Send(friend, math.NaN(), 0) },
		"its lookahead is -1; use 0 or more":           func(p *Port[int]) { p.SetLookahead(-1) },
		"its lookahead is within 2 and 1":              func(p *Port[int]) { p.SetLookaheadWithin(1, 2, 1) },
		"its count for breaking ties has run out":      func(p *Port[int]) { p.tieCount = zeroDelayBit - p.run.idMask - 1; p.Send(culprit, 1, 0) },
		`"culprit" at time 10: panic: oh dear`:         func(*Port[int]) { panic("oh dear") },
	} {
		eachProtocol(t, func(t *testing.T, o Options) {
			_, err := Run(t.Context(), func(m *Model[int]) {
				m.Add("culprit", funcs{
					start:  func(p *Port[int]) { p.SetLookahead(3); p.Send(culprit, 10, 0) },
					handle: func(p *Port[int], _ ID, _ int) { violate(p) },
				})
				// Each has an event at time 20. The stranger may handle it before the culprit has begun.
				for _, name := range []string{"friend", "stranger"} {
					m.Add(name, funcs{
						start:  func(p *Port[int]) { p.Send(p.ID(), 20, 0) },
						handle: func(p *Port[int], _ ID, _ int) { p.RemoveSource(culprit) },
					})
				}
				m.Connect(culprit, friend)
				ring(m, always(1), "goes", "on")
			}, o)
			if _, ok := errors.AsType[*ProcessError](err); !ok || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v, want %s", err, want)
			}
		})
	}
}

func TestPanicInStart(t *testing.T) {
	eachProtocol(t, func(t *testing.T, o Options) {
		_, err := Run(t.Context(), func(m *Model[int]) {
			ring(m, always(1), "a", "b")
			m.Add("c", funcs{start: func(*Port[int]) { panic(io.EOF) }})
		}, o)
		e, ok := errors.AsType[*ProcessError](err)
		if !ok || e.Process != "c" || !errors.Is(err, io.EOF) || !strings.Contains(e.Stack, "TestPanicInStart") {
			t.Errorf("got %#v, want the panic of c and its stack", err)
		}
	})
}

func TestGoexit(t *testing.T) {
	_, err := Run(t.Context(), func(m *Model[int]) {
		ring(m, always(1), "a", "b")
		m.Add("c", funcs{start: func(p *Port[int]) { p.Send(2, 3, 0) }, handle: func(*Port[int], ID, int) { runtime.Goexit() }})
	}, Options{Workers: 3})
	if err == nil || !strings.Contains(err.Error(), `"c" at time 3: it has ended its goroutine`) {
		t.Errorf("got %v", err)
	}
}

func TestCancel(t *testing.T) {
	eachProtocol(t, func(t *testing.T, o Options) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		endless := func(m *Model[int]) {
			ring(m, func(now float64) float64 {
				if now == 50 {
					cancel()
				}
				return 1
			}, "a", "b", "c")
		}
		for _, when := range []string{"during", "before"} {
			if _, err := Run(ctx, endless, o); !errors.Is(err, context.Canceled) {
				t.Errorf("cancelled %s the run: got %v", when, err)
			}
		}
	})
}

func TestUnrepeatableModel(t *testing.T) {
	for name, second := range map[string]func(m *Model[int]){
		"more processes": func(m *Model[int]) { ring(m, always(1), "a", "b", "c") },
		"other events":   func(m *Model[int]) { ring(m, always(1), "a"); ring(m, always(1), "b") },
		"fewer events":   func(m *Model[int]) { m.Add("a", funcs{}); m.Add("b", funcs{}) },
	} {
		builds := []func(*Model[int]){func(m *Model[int]) { ring(m, always(1), "a", "b") }, second}
		_, err := Run(t.Context(), func(m *Model[int]) { builds[0](m); builds = builds[1:] }, Options{Horizon: 9, Protocol: Ideal, Workers: 2})
		if !errors.Is(err, errUnrepeatable) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestBadSetup(t *testing.T) {
	good := func(m *Model[int]) { m.Add("a", funcs{}) }
	for want, c := range map[string]struct {
		build func(*Model[int])
		Options
	}{
		"build is nil":                      {},
		"the model has no process":          {build: func(*Model[int]) {}},
		`process "a" is nil`:                {build: func(m *Model[int]) { m.Add("a", nil) }},
		"Connect(0, 1) names no process":    {build: func(m *Model[int]) { good(m); m.Connect(0, 1) }},
		"the horizon is NaN":                {good, Options{Horizon: math.NaN()}},
		"the horizon is -1":                 {good, Options{Horizon: -1}},
		`the protocol is "warp"`:            {good, Options{Protocol: "warp"}},
		"the number of workers is -1":       {good, Options{Workers: -1}},
		"the number of workers is 1025":     {good, Options{Workers: MaxWorkers + 1}},
		`process "a" is placed on worker 2`: {good, Options{Workers: 2, Place: func(_ ID, n int) int { return n }}},
	} {
		_, err := Run(t.Context(), c.build, c.Options)
		_, traceErr := Trace(t.Context(), c.build, c.Options, io.Discard)
		for _, err := range []error{err, traceErr} {
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v, want %s", err, want)
			}
		}
	}
}
