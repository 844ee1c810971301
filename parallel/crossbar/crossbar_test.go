package crossbar

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/random"
)

type workload interface {
	Run(context.Context, Options) (Result, error)
	oracle(cycles int, seed uint64) Result
}

func TestEveryQueueAndWorkersAgree(t *testing.T) {
	cycles, workers := 100, []int{1, 2, 3, 4, 8, 64}
	if testing.Short() {
		cycles, workers = 10, []int{1, 2, 4, 8}
	}
	for seed, w := range []workload{
		Switch{Fanout: 1, Buffer: 3, Load: 0.9},
		Switch{Fanout: 3, Buffer: 12, Load: 1},
		Switch{Fanout: Ports, Buffer: 9, Load: 1},
		SingleBuffer{Inserts: 1, Buffer: 50},
		SingleBuffer{Inserts: 2, Buffer: 400},
	} {
		want := w.oracle(cycles, uint64(seed))
		if want.Dropped == 0 || want.Arrived != want.Departed+want.Dropped+want.Waiting {
			t.Fatalf("%+v: the oracle gives %+v", w, want)
		}
		for _, queue := range Queues() {
			t.Run(fmt.Sprintf("%+v/%s", w, queue), func(t *testing.T) {
				testkit.LeaveNoGoroutine(t)
				for _, n := range workers {
					got, err := w.Run(t.Context(), Options{Cycles: cycles, Seed: uint64(seed), Queue: queue, Workers: n})
					testkit.Must(t, err)
					want.Workers, want.Elapsed = n, got.Elapsed
					if queue == Serial {
						want.Workers = 1
					}
					if got != want {
						t.Errorf("got %+v\nwant %+v", got, want)
					}
				}
			})
		}
	}
}

// A seed must give these results on every machine, and in every release.
func TestGolden(t *testing.T) {
	for w, want := range map[workload]uint64{
		Switch{Fanout: 2, Buffer: 8, Load: 0.6}: 0x422fd106a1e6b7a7,
		SingleBuffer{Inserts: 2, Buffer: 1000}:  0xa68bb8c706a5f2e3,
	} {
		got, err := w.Run(t.Context(), Options{Cycles: 50, Seed: 1})
		if err != nil || got.Checksum != want {
			t.Errorf("%+v: the checksum is %#x, want %#x; %v", w, got.Checksum, want, err)
		}
	}
}

// Arrivals at a buffer are binomial, and it sends one packet in a cycle. The mean
// wait of such a queue does not depend on the priorities.
func TestMeanWaitAgainstTheory(t *testing.T) {
	if testing.Short() {
		t.Skip("it needs many cycles")
	}
	const load = 0.7
	want := (Ports - 1.0) / Ports * load / (2 * (1 - load))
	for _, fanout := range []int{1, 4} {
		r, err := Switch{Fanout: fanout, Buffer: MaxBuffer, Load: load / float64(fanout)}.Run(t.Context(), Options{Cycles: 30_000, Seed: 1, Queue: Serial})
		if err != nil || r.Dropped != 0 || math.Abs(r.MeanWait/want-1) > 0.02 {
			t.Errorf("fan-out %d: got %+v, %v; want a mean wait of %.3f", fanout, r, err, want)
		}
	}
}

func TestAPacketHasItsFanout(t *testing.T) {
	stream := random.NewStream(1, 0, 0)
	for fanout := 1; fanout <= Ports; fanout++ {
		if outputs := (Switch{Fanout: fanout, Load: 1}).drawOutputs(&stream); bits.OnesCount64(outputs) != fanout {
			t.Errorf("fan-out %d: the outputs are %b", fanout, outputs)
		}
	}
}

func TestCancel(t *testing.T) {
	testkit.LeaveNoGoroutine(t)
	for _, w := range []workload{Switch{Fanout: 1, Buffer: 1, Load: 0.1}, SingleBuffer{Inserts: 1, Buffer: 1}} {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		_, err := w.Run(ctx, Options{Cycles: MaxCycles, Queue: DPQ, Workers: 3, Progress: func(float64) { cancel() }})
		if !errors.Is(err, context.Canceled) {
			t.Errorf("%+v: %v", w, err)
		}
	}
}

func TestBadInput(t *testing.T) {
	good, o := Switch{Fanout: 1, Buffer: 1, Load: 1}, Options{Cycles: 1}
	for _, c := range []struct {
		workload
		Options
		want string
	}{
		{Switch{Buffer: 1}, o, "fan-out is 0"},
		{Switch{Fanout: 65, Buffer: 1}, o, "fan-out is 65"},
		{Switch{Fanout: 1, Load: 1}, o, "holds 0 packets"},
		{Switch{Fanout: 1, Buffer: 1}, o, "load is 0"},
		{Switch{Fanout: 1, Buffer: 1, Load: math.NaN()}, o, "load is NaN"},
		{Switch{Fanout: 1, Buffer: 1, Load: 1.5}, o, "load is 1.5"},
		{SingleBuffer{Inserts: 3, Buffer: 1}, o, "inserts 3 packets"},
		{SingleBuffer{Inserts: 1, Buffer: MaxBuffer + 1}, o, "holds 65537 packets"},
		{good, Options{}, "cycles is 0"},
		{good, Options{Cycles: 1, Queue: "heap"}, `queue is "heap"`},
		{good, Options{Cycles: 1, Workers: 65}, "workers is 65"},
	} {
		if _, err := c.Run(t.Context(), c.Options); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want an error with %q", err, c.want)
		}
	}
}
