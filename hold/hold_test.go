package hold_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/heap"
	"github.com/lockstep/lockstep/hold"
	"github.com/lockstep/lockstep/internal/numeric/checksum"
	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/random"
)

// increment draws from d with a scalar stream.
func increment(s *random.Stream, d hold.Dist) float64 {
	switch d {
	case hold.Erlang4:
		return s.Erlang(4, 1)
	case hold.H2:
		return s.H2(1, 2)
	case hold.Bimodal:
		whole, fraction := math.Modf(s.Uniform(0, 10))
		if whole == 0 {
			fraction += 100
		}
		return float64(fraction * (2.0 / 21))
	case hold.Constant:
		return s.Uniform(1, 1)
	}
	return s.Exponential(1)
}

// referenceHold runs the hold model as the comment on hold.Model describes it, one lane at a time.
func referenceHold(c hold.Config, width, holds int) (total uint64, meanClock float64) {
	for lane := range uint64(width) {
		s := random.NewStream(c.Seed, lane, 0)
		draw := func() float64 { return increment(&s, c.Dist) }
		times := make([]float64, c.Size)
		for id := range times {
			times[id] = draw()
		}
		var sum uint64
		var clock float64
		for range holds {
			clock = slices.Min(times)
			id := slices.Index(times, clock)
			sum, times[id] = checksum.Event(sum, clock, uint32(id)), clock+draw()
		}
		total, meanClock = checksum.Lane(total, sum), meanClock+clock
	}
	return total, meanClock / float64(width)
}

// The checksums are the same on every machine, and in every release.
func TestEveryQueueAndISAAgree(t *testing.T) {
	const holds = 500
	for _, c := range []struct {
		hold.Config
		width int
		want  uint64
	}{
		{hold.Config{Size: 10, Dist: hold.Exponential, Seed: 1}, 64, 0xec9b0a5b2226dcf3},
		{hold.Config{Size: 100, Dist: hold.Erlang4, Seed: 2}, 13, 0x6f1386753227567e},
		{hold.Config{Size: 33, Dist: hold.H2, Seed: 3}, 131, 0x0fa7b3903924b997},
		{hold.Config{Size: 1, Dist: hold.Exponential}, 1, 0x6854c12c0943a58e},
	} {
		sum, clock := referenceHold(c.Config, c.width, holds)
		if sum != c.want {
			t.Errorf("%+v: the scalar model's checksum is %#x", c, sum)
		}
		names := calendar.Names()
		if testing.Short() && c.width > 13 {
			names = []string{"orderedlist", "heap", "binaryheap"}
		}
		testkit.EachISA(t, func(t *testing.T) {
			for _, name := range names {
				q, err := calendar.New(name, c.width, 0)
				testkit.Must(t, err)
				for range 2 { // the second time, the queue is not empty
					m, err := hold.New(q, c.Config)
					testkit.Must(t, err)
					testkit.Must(t, m.Run(7))
					testkit.Must(t, m.Run(holds-7))
					if m.Checksum() != sum || m.MeanClock() != clock {
						t.Errorf("%s, %+v: got %#x and %v, want %#x and %v", name, c, m.Checksum(), m.MeanClock(), sum, clock)
					}
				}
			}
		})
	}
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got the error %v, want one with %q", err, want)
	}
}

func TestErrors(t *testing.T) {
	q, err := heap.New(3, 1)
	testkit.Must(t, err)
	for want, c := range map[string]hold.Config{"Size is 0": {}, "Size is 16777217": {Size: 1<<24 + 1}, "Dist is Dist(9)": {Size: 1, Dist: 9}} {
		_, err := hold.New(q, c)
		wantError(t, err, want)
	}
	m, err := hold.New(q, hold.Config{Size: 1})
	testkit.Must(t, err)
	wantError(t, m.Run(-1), "holds is -1")
	q.Reset(lanes.All(3))
	wantError(t, m.Run(1), "lost its events")
}
