package unified_test

import (
	"math"
	"slices"
	"testing"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/hold"
	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/unified"
)

func TestRecord(t *testing.T) {
	var p unified.Profile
	if p.Efficiency() != 1 || p.MeanLoops() != 0 {
		t.Errorf("an empty profile has the efficiency %v and %v loops", p.Efficiency(), p.MeanLoops())
	}
	blocks := []unified.Block{{Name: "branch"}, {Name: "loop", Loop: true}}
	active := lanes.NewMask(9)
	p.Record(active, blocks, make([]uint64, 18))
	for _, lane := range []int{0, 1, 8} {
		active.Set(lane)
	}
	for range 2 {
		p.Record(active, blocks, []uint64{
			1, 0, 0, 0, 0, 0, 0, 0, 1,
			1, 3, 0, 0, 0, 0, 0, 0, 8,
		})
	}
	if want := []unified.BlockCount{{blocks[0], 4, 2}, {blocks[1], 24, 16}}; p.Calls != 2 || !slices.Equal(p.Blocks, want) {
		t.Errorf("got %d calls and %v, want 2 and %v", p.Calls, p.Blocks, want)
	}
	if got := []float64{p.MeanLoops(), p.MaxLoops(), p.Efficiency()}; !slices.Equal(got, []float64{4, 8, 0.5}) {
		t.Errorf("the mean, maximum and efficiency are %v", got)
	}
	if got, want := p.VectorEfficiency(), 12.0/(3+3+8); math.Abs(got-want) > 1e-12 {
		t.Errorf("the efficiency within vectors is %v, want %v", got, want)
	}
}

// run does 100 holds on the named queue, as the paper does, and returns their checksum. If count is
// set, it also returns the profile of DeleteMin.
func run(t *testing.T, name string, width, size int, count bool) (checksum uint64, deleteMin *unified.Profile) {
	q, err := calendar.New(name, width, size)
	testkit.Must(t, err)
	m, err := hold.New(q, hold.Config{Size: size, Seed: 1})
	testkit.Must(t, err)
	if count {
		deleteMin, _ = q.(unified.Profiler).Profile()
	}
	testkit.Must(t, m.Run(100))
	return m.Checksum(), deleteMin
}

func TestProfilingChangesNoResult(t *testing.T) {
	testkit.NeedUnified(t)
	testkit.EachISA(t, func(t *testing.T) {
		for _, name := range []string{"orderedlist", "heap", "binaryheap", "skew", "splay", "skiplist"} {
			want, _ := run(t, name, 13, 30, false)
			if got, p := run(t, name, 13, 30, true); got != want || p.Calls != 100 {
				t.Errorf("%s: got the checksum %x and %d calls, want %x and 100", name, got, p.Calls, want)
			}
		}
	})
}

func TestPapersTables5And6(t *testing.T) {
	testkit.NeedUnified(t)
	for _, c := range []struct {
		queue string
		width int
		want  []float64 // at 100, 200 and 300 events
	}{
		{"binaryheap", 500, []float64{0.8837, 0.8929, 0.8569}},
		{"skew", 500, []float64{0.4995, 0.5210, 0.5256}},
		{"skew", 100, []float64{0.5465, 0.5686, 0.5739}},
	} {
		for i, want := range c.want {
			size := 100 * (i + 1)
			if _, p := run(t, c.queue, c.width, size, true); math.Abs(p.Efficiency()-want) > 0.005 {
				t.Errorf("%s, %d lanes of %d events: got %.4f, and the paper has %v", c.queue, c.width, size, p.Efficiency(), want)
			}
		}
	}
}
