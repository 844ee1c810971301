package hypercube

import (
	"context"
	"errors"
	"flag"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/system/mem"
	"github.com/lockstep/lockstep/internal/testing/testkit"
)

var largest = flag.Int("dim", 15, "the largest dimension to check link by link, or 12 with -short")

func mustRun(t *testing.T, n Network, workers int) Result {
	t.Helper()
	r, err := n.Run(t.Context(), Options{Workers: workers})
	testkit.Must(t, err)
	r.Workers, r.Elapsed = 0, 0
	return r
}

func TestAgainstLinkByLink(t *testing.T) {
	testkit.LeaveNoGoroutine(t)
	for dim := 1; dim <= *largest && (dim <= 12 || !testing.Short()); dim++ {
		for _, traffic := range []Traffic{Random, BitReversal} {
			n := Network{Dim: dim, Traffic: traffic, Seed: uint64(dim)}
			want := byLines(n)
			if dim <= 20 && byClaims(n) != want {
				t.Fatalf("%+v: the two plain simulators disagree", n)
			}
			for _, workers := range []int{1, 2, 7, 40} {
				if got := mustRun(t, n, workers); got != want {
					t.Errorf("%+v, %d workers:\ngot %+v\nwant %+v", n, workers, got, want)
				}
			}
		}
	}
}

func TestBitReversalByArithmetic(t *testing.T) {
	for dim := 1; dim <= 12; dim++ {
		r := mustRun(t, Network{Dim: dim, Traffic: BitReversal}, 2)
		// Each pair of mirrored bits differs in half the addresses, and then costs two hops.
		if want := int64(dim / 2 << dim); r.Delivered != 1<<dim || r.Moves != want {
			t.Errorf("dimension %d: got %+v, want %d moves", dim, r, want)
		}
		// All that share their upper half pass one node, and half of them leave it by one link.
		if minSteps := 1 << (dim / 2) / 2; r.Steps < minSteps {
			t.Errorf("dimension %d: %d steps, want at least %d", dim, r.Steps, minSteps)
		}
	}
}

// A seed must give these results on every machine, and in every release.
func TestGolden(t *testing.T) {
	r := mustRun(t, Network{Dim: 13, Seed: 1}, 2)
	if r.Checksum != 0x5625640f4db9dd90 || math.Abs(float64(r.Moves)/float64(r.Delivered)-6.5) > 0.1 {
		t.Errorf("got %#v", r)
	}
}

// A network whose node numbers do not fit in a conflict is too large for a test, but one region of
// it is not.
func TestARegionOfTheLargestNetwork(t *testing.T) {
	const nodeBits, count = MaxDim - 11, 500
	r := rand.New(rand.NewPCG(1, 2))
	var cs []conflict
	for i := range uint32(count) {
		at := uint32(1<<MaxDim-1) &^ (r.Uint32N(4)<<(nodeBits-2) | r.Uint32N(2))
		p, index := packet{at, at ^ 1<<(MaxDim-1-r.IntN(2))}, (1<<MaxDim-1)*(i%2)^i
		cs = append(cs, p.conflict(index))
		if cs[i].index() != index || cs[i].sameLink(noConflict) {
			t.Fatalf("packet %d, %+v, has the conflict %x", index, p, cs[i])
		}
	}
	want := slices.Sorted(slices.Values(cs))
	if got := sortConflicts(cs, make([]conflict, count), MaxDim-regionBits(MaxDim)+dimBits); !slices.Equal(got, want) {
		t.Error("the conflicts are not sorted")
	}
}

func TestAMillionPacketsStayWithinTheEstimate(t *testing.T) {
	if testing.Short() {
		t.Skip("it is a large run")
	}
	for _, traffic := range []Traffic{Random, BitReversal} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		r := mustRun(t, Network{Dim: 20, Traffic: traffic}, 2)
		runtime.ReadMemStats(&after)
		if all, estimate := after.TotalAlloc-before.TotalAlloc, bytesFor(20, 2); r.Delivered != 1<<20 || all > estimate || estimate > 50e6 {
			t.Errorf("%s: %d packets were delivered, with %d bytes allocated and %d estimated", traffic, r.Delivered, all, estimate)
		}
	}
}

func TestCancel(t *testing.T) {
	testkit.LeaveNoGoroutine(t)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if _, err := (Network{Dim: 8}).Run(ctx, Options{Workers: 3, Progress: func(float64) { cancel() }}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestBadInput(t *testing.T) {
	for _, c := range []struct {
		Network
		workers  int
		want     string
		tooLarge bool
	}{
		{Network{}, 0, "dimension is 0", false},
		{Network{Dim: 64}, 0, "dimension is 64; use 1 to 30", true},
		{Network{Dim: 4, Traffic: "hot"}, 0, `traffic is "hot"`, false},
		{Network{Dim: 4}, -1, "workers is -1", false},
	} {
		_, err := c.Run(t.Context(), Options{Workers: c.workers})
		if err == nil || !strings.Contains(err.Error(), c.want) || errors.Is(err, ErrTooLarge) != c.tooLarge {
			t.Errorf("got %v, want an error with %q", err, c.want)
		}
	}
}

func TestNotEnoughMemory(t *testing.T) {
	if mem.Check(bytesFor(MaxDim, MaxWorkers)) == nil {
		t.Skip("this machine has room for the largest run")
	}
	_, err := Network{Dim: MaxDim}.Run(t.Context(), Options{Workers: MaxWorkers})
	if !errors.Is(err, ErrTooLarge) || !strings.Contains(err.Error(), "GiB of memory is needed") {
		t.Errorf("got %v", err)
	}
}
