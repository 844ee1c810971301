package parallel

import (
	"errors"
	"math"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkit"
)

func TestTies(t *testing.T) {
	eachProtocol(t, func(t *testing.T, o Options) {
		var got []int
		build := func(m *Model[int]) {
			got = nil
			sink := m.Add("sink", funcs{handle: func(_ *Port[int], _ ID, n int) { got = append(got, n) }})
			for _, f := range []funcs{
				{ // without delay, so after all others, although its count is 2
					start:  func(p *Port[int]) { p.Send(p.ID(), 5, 0) },
					handle: func(p *Port[int], _ ID, _ int) { p.Send(sink, 0, 6) },
				},
				{start: func(p *Port[int]) { p.Send(sink, 5, 1); p.Send(sink, 5, 3); p.Send(sink, 5, 5); p.Send(sink, 4, 0) }},
				{start: func(p *Port[int]) { p.Send(sink, 5, 2); p.Send(sink, 5, 4) }},
			} {
				m.Connect(m.Add("sender", f), sink)
			}
		}
		r, err := Run(t.Context(), build, o)
		testkit.Must(t, err)
		if want := []int{0, 1, 2, 3, 4, 5, 6}; !slices.Equal(got, want) || r.Messages != 7 || r.Timers != 1 || r.Time != 5 {
			t.Errorf("got %v and %+v, want %v", got, r, want)
		}
	})
}

func TestNegativeZeroIsZero(t *testing.T) {
	var got []float64
	_, err := Run(t.Context(), func(m *Model[int]) {
		m.Add("a", funcs{
			start: func(p *Port[int]) {
				p.SendAt(0, 1, 0)
				p.SendAt(0, math.Copysign(0, -1), 0)
				p.SendAt(0, math.Inf(1), 0)
			},
			handle: func(p *Port[int], _ ID, _ int) { got = append(got, p.Now()) },
		})
	}, Options{})
	if err != nil || !slices.Equal(got, []float64{0, 1}) {
		t.Errorf("got %v and %v, want the times 0 and 1", got, err)
	}
}

func TestResultStatistics(t *testing.T) {
	// The token is handled at the times 1 to 99, each time by another process.
	for protocol, want := range map[Protocol]Result{
		EventList:        {},
		Ideal:            {},
		ConditionalEvent: {Windows: 100}, // the last finds nothing
	} {
		got, err := Run(t.Context(), func(m *Model[int]) { ring(m, always(1), "a", "b", "c") }, Options{Horizon: 100, Protocol: protocol, Workers: 1})
		testkit.Must(t, err)
		want.Messages, want.EntitySwitches, want.Time, want.Workers, want.Checksum, want.Elapsed = 99, 99, 100, 1, got.Checksum, got.Elapsed
		if got != want {
			t.Errorf("%s: got %+v, want %+v", protocol, got, want)
		}
	}
	// With a tenth of the lookahead, a null message goes round ten times for each round of the token.
	got, err := Run(t.Context(), func(m *Model[int]) { ring(m, always(0.1), "a", "b", "c") }, Options{Horizon: 100, Protocol: NullMessage, Workers: 1})
	if err != nil || got.NullRatio() < 9 || got.Windows != 0 || got.WindowSize() != 0 {
		t.Errorf("got %+v and %v, want a null ratio of 9 or more, and no windows", got, err)
	}
	r := Result{Messages: 4, NullMessages: 6, Time: 10, Windows: 5, Elapsed: 8}
	if r.NullRatio() != 1.5 || r.WindowSize() != 2 || r.Efficiency(Result{Elapsed: 2}) != 0.25 {
		t.Errorf("the figures of %+v are wrong", r)
	}
}

// Null messages would go round for ever once the events have run out.
func TestEndsWithoutHorizon(t *testing.T) {
	eachProtocol(t, func(t *testing.T, o Options) {
		r, err := Run(t.Context(), func(m *Model[int]) {
			for id := range ID(2) {
				m.Connect(m.Add("player", funcs{
					start: func(p *Port[int]) { p.SetLookahead(1); p.Send(1-id, 1, 10) },
					handle: func(p *Port[int], from ID, left int) {
						if left > 1 {
							p.Send(from, 2, left-1)
						}
					},
				}), 1-id)
			}
		}, o)
		if err != nil || r.Messages != 20 || r.Time != 19 {
			t.Errorf("got %+v and %v, want 20 messages up to time 19", r, err)
		}
	})
}

// A worker whose null messages keep circulating never blocks, so it must yield the core to the
// others.
func TestOneCore(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	eachProtocol(t, func(t *testing.T, o Options) {
		r, err := Run(t.Context(), func(m *Model[int]) {
			for id := range ID(10) {
				m.Connect(m.Add("idler", funcs{start: func(p *Port[int]) {
					p.SetLookahead(1)
					p.Send(id, 1e3, 0)
				}}), id^1)
			}
		}, o)
		if err != nil || r.Timers != 10 {
			t.Errorf("got %+v and %v, want 10 timers", r, err)
		}
	})
}

func TestWindowsSpeedUpNullMessages(t *testing.T) {
	for workers := 1; workers <= 2; workers++ {
		r, err := Run(t.Context(), func(m *Model[int]) { ring(m, always(1e-12), "a", "b", "c") }, Options{Horizon: 20, Workers: workers})
		if err != nil || r.Messages != 19 || r.Windows == 0 || r.NullMessages == 0 {
			t.Errorf("%d workers: got %+v and %v, want 19 messages by windows and null messages", workers, r, err)
		}
	}
}

// Nothing in the protocols keeps a source from running to the horizon before its events are handled.
func TestBacklogIsBounded(t *testing.T) {
	const arrivals = 2500
	testkit.Replace(t, &minPendingLimit, 100)
	for _, protocol := range Protocols() {
		var backlog, peak atomic.Int64
		r, err := Run(t.Context(), func(m *Model[int]) {
			sink := m.Add("sink", funcs{
				start:  func(p *Port[int]) { p.SetLookahead(math.Inf(1)) },
				handle: func(*Port[int], ID, int) { peak.Store(max(peak.Load(), backlog.Add(-1))) },
			})
			for range 4 {
				m.Connect(m.Add("source", funcs{
					start: func(p *Port[int]) { p.SetLookahead(1); p.Send(p.ID(), 1, 1) },
					handle: func(p *Port[int], _ ID, n int) {
						backlog.Add(1)
						p.Send(sink, 1, n)
						if n < arrivals {
							p.Send(p.ID(), 1, n+1)
						}
					},
				}), sink)
			}
		}, Options{Protocol: protocol, Workers: 1})
		if err != nil || r.Messages != 4*arrivals || peak.Load() > 8*maxEventsPerTurn {
			t.Errorf("%s: got %+v and %v, with up to %d messages pending", protocol, r, err, peak.Load())
		}
	}
}

// The sink is as slow as can be: it blocks in each event until the source has stopped.
func TestMailIsBounded(t *testing.T) {
	const arrivals = 10_000
	testkit.Replace(t, &minPendingLimit, 100)
	var sent, handled, peak atomic.Int64
	_, err := Run(t.Context(), func(m *Model[int]) {
		m.Connect(m.Add("source", funcs{
			start: func(p *Port[int]) { p.Send(0, 1, 0) },
			handle: func(p *Port[int], _ ID, _ int) {
				p.Send(1, 0, 0)
				peak.Store(max(peak.Load(), sent.Add(1)-handled.Load()))
				p.Send(0, 1, 0)
			},
		}), m.Add("sink", funcs{handle: func(p *Port[int], _ ID, _ int) {
			for !p.run.stageEnded.Load() && p.run.waiting.Load() == 0 {
				runtime.Gosched()
			}
			handled.Add(1)
		}}))
	}, Options{Horizon: arrivals + 1, Protocol: NullMessage, Workers: 2})
	if err != nil || handled.Load() != arrivals || peak.Load() > arrivals/2 {
		t.Errorf("got %v and %d messages, of which up to %d were pending", err, handled.Load(), peak.Load())
	}
}

func TestWorkersWithoutProcessesAreLeftOut(t *testing.T) {
	r, err := Run(t.Context(), func(m *Model[int]) { ring(m, always(1), "a", "b") }, Options{Horizon: 9, Protocol: ConditionalEvent, Workers: MaxWorkers})
	if err != nil || r.Workers != 2 || r.Messages != 8 {
		t.Errorf("got %+v and %v, want 8 messages on 2 workers", r, err)
	}
}

func TestTrace(t *testing.T) {
	// Two tokens go round, each in a ring of its own, and the second ring has the longer lookahead.
	build := func(m *Model[int]) {
		ring(m, always(0), "a", "b")
		ring(m, always(1), "c", "d")
	}
	var csv strings.Builder
	r, err := Trace(t.Context(), build, Options{Horizon: 4, Workers: 3, Place: func(id ID, _ int) int { return min(int(id), 2) }}, &csv)
	if want := "processor_0,processor_1,processor_2\n0,1,1\n1,0,1\n0,1,1\n"; err != nil || csv.String() != want || r.Messages != 6 {
		t.Errorf("got %+v, %v and\n%swant\n%s", r, err, &csv, want)
	}

	for _, horizon := range []float64{4, 1e15} {
		if _, err := Trace(t.Context(), build, Options{Horizon: horizon}, fullDisk{}); !errors.Is(err, errFull) {
			t.Errorf("horizon %v: got %v, want the writer's error", horizon, err)
		}
	}
}

type fullDisk struct{}

var errFull = errors.New("full")

func (fullDisk) Write([]byte) (int, error) { return 0, errFull }
