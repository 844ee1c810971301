package cqn

import (
	"flag"
	"fmt"
	"io"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/parallel"
)

var seeds = flag.Int("seeds", 24, "the number of networks that every protocol runs")

// smallNetwork returns a small network that depends on the seed. 24 seeds cover each kind of
// server, with and without precomputing, and constant service times, which make every event a tie.
func smallNetwork(seed int) Network {
	return Network{
		Switches: 1 + seed*5%9, Servers: 1 + seed%5, Jobs: 1 + seed*37%90, Seed: uint64(seed),
		Service: []float64{10, 2, 1, 4}[seed/6%4], High: []float64{0, 0.25, 0.9}[seed%3], Precompute: seed%2 == 0,
	}
}

func TestProtocolsAgree(t *testing.T) {
	for seed := range *seeds {
		n, o := smallNetwork(seed), parallel.Options{Horizon: 30 * smallNetwork(seed).Service, Protocol: parallel.EventList}
		if testing.Short() {
			o.Horizon /= 3
		}
		want, err := n.Run(t.Context(), o)
		testkit.Must(t, err)
		n.Precompute = !n.Precompute
		for _, o.Protocol = range parallel.Protocols() {
			for _, o.Workers = range []int{1, 2, 4, 8} {
				got, err := n.Run(t.Context(), o)
				if err != nil || got.Checksum != want.Checksum || got.Messages != want.Messages || got.Messages == 0 {
					t.Fatalf("%+v, %s on %d workers: got %+v and %v, want %+v", n, o.Protocol, o.Workers, got, err, want)
				}
			}
		}
	}
}

// Each station must see the same jobs in the same order as in a simulator with lines and departures.
func TestAgainstOracle(t *testing.T) {
	const horizon = 500
	for seed := range 24 {
		n := smallNetwork(seed)
		n.Service++ // constant times would tie
		var stations []*station
		got, err := parallel.Run(t.Context(), func(m *parallel.Model[Job]) { stations = n.build(m) }, parallel.Options{Horizon: horizon, Protocol: parallel.EventList})
		testkit.Must(t, err)
		want := runOracle(n, horizon)
		for id, s := range stations {
			if s.jobChecksum != want.stations[id].jobChecksum || got.Messages != want.messages {
				t.Fatalf("%+v: station %d has other jobs; got %d messages, want %d", n, id, got.Messages, want.messages)
			}
		}
	}
}

// The baselines have other random numbers, so only their throughput can be compared.
func TestBaselines(t *testing.T) {
	const horizon = 3000
	n := Network{Switches: 4, Servers: 3, Jobs: 40, Service: 5}
	plain, tuned, want := runPlain(n, horizon, false), runPlain(n, horizon, true), runOracle(n, horizon).messages
	for _, got := range []int64{plain, tuned} {
		if math.Abs(float64(got)/float64(want)-1) > 0.05 {
			t.Errorf("got %d and %d messages, want about %d", plain, tuned, want)
		}
	}
}

func TestPaperTable2(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes millions of events")
	}
	for switches, want := range map[int]float64{16: 1177e3, 32: 1193e3, 64: 1229e3} {
		r, err := paperNetwork(switches).Run(t.Context(), parallel.Options{Horizon: 100_000, Protocol: parallel.EventList})
		if err != nil || math.Abs(float64(r.Messages)/want-1) > 0.02 {
			t.Errorf("%d switches: got %d messages and %v, want %v within 2%%", switches, r.Messages, err, want)
		}
	}
}

// A seed gives the same run on every machine and in every release.
func TestGolden(t *testing.T) {
	for high, want := range map[float64]uint64{0: 0xd701a57ca225d9a1, 0.25: 0xfb7fec9f3db5e3} {
		n := paperNetwork(16)
		n.High, n.Work = high, time.Nanosecond
		if r, err := n.Run(t.Context(), parallel.Options{Horizon: 200}); err != nil || r.Checksum != want {
			t.Errorf("high %v: got %#x and %v, want %#x", high, r.Checksum, err, want)
		}
	}
}

func TestPrecomputingSavesNullMessages(t *testing.T) {
	for _, high := range []float64{0, 0.25} {
		var nulls [2]int64
		for i := range nulls {
			n := paperNetwork(16)
			n.Jobs, n.High, n.Precompute = 64, high, i == 1
			r, err := n.Run(t.Context(), parallel.Options{Horizon: 300, Protocol: parallel.NullMessage, Workers: 1})
			testkit.Must(t, err)
			nulls[i] = r.NullMessages
		}
		if nulls[1] > nulls[0]*2/3 {
			t.Errorf("high %v: got %d null messages without and %d with", high, nulls[0], nulls[1])
		}
	}
}

func TestPlace(t *testing.T) {
	n, homes := Network{Switches: 5, Servers: 2}, ""
	for id := range parallel.ID(15) {
		homes += fmt.Sprint(n.Place(id, 2))
	}
	if want := "000000000111111"; homes != want {
		t.Errorf("got %s, want %s", homes, want)
	}
}

func TestBadNetworks(t *testing.T) {
	for want, spoil := range map[string]func(*Network){
		"has 0 switches":         func(n *Network) { n.Switches = 0 },
		"use 1 to 65535":         func(n *Network) { n.Servers = 65536 },
		"has 0 jobs":             func(n *Network) { n.Jobs = 0 },
		"service time is 0.5":    func(n *Network) { n.Service = 0.5 },
		"service time is +Inf":   func(n *Network) { n.Service = math.Inf(1) },
		"high priority is NaN":   func(n *Network) { n.High = math.NaN() },
		"for a message is -1ns;": func(n *Network) { n.Work = -1 },
	} {
		n := paperNetwork(16)
		spoil(&n)
		if _, err := n.Run(t.Context(), parallel.Options{Horizon: 1}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
		testkit.Panics(t, want, func() { _, _ = parallel.Trace(t.Context(), n.Build, parallel.Options{}, io.Discard) })
	}
	if _, err := paperNetwork(16).Run(t.Context(), parallel.Options{}); err == nil || !strings.Contains(err.Error(), "never ends") {
		t.Errorf("without a horizon: got %v", err)
	}
}
