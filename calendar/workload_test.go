package calendar

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/lockstep/lockstep/internal/queue/adapter"
	"github.com/lockstep/lockstep/internal/testing/testkit"
)

// A workload is a sequence of operations on about n events.
type workload struct {
	name string
	run  func(d *trial, n int)
}

// usualWorkloads are those that a calendar queue is made for.
var usualWorkloads = []workload{
	{"exponential", holdModel((*rand.Rand).ExpFloat64)},
	{"uniform", holdModel((*rand.Rand).Float64)},
	{"thin front", holdModel(func(r *rand.Rand) float64 { return r.Float64() + r.Float64() + r.Float64() })},
	{"whole numbers", holdModel(func(r *rand.Rand) float64 { return float64(r.IntN(20)) })},
	{"all equal", holdModel(func(*rand.Rand) float64 { return 0 })},
	{"rising", withTimes(func(_ *rand.Rand, i, _ int) float64 { return float64(i) })},
	{"falling", withTimes(func(_ *rand.Rand, i, _ int) float64 { return float64(-i) })},
	{"a third at +Inf", func(d *trial, n int) {
		for range n / 3 {
			d.insert(math.Inf(1))
		}
		holdModel((*rand.Rand).ExpFloat64)(d, n-n/3)
	}},
	{"around each resize", func(d *trial, n int) {
		wobble := func() {
			if length := d.length; length > 4 && length&(length-1) == 0 {
				for range length / 4 {
					d.fill(3, (*rand.Rand).ExpFloat64)
					d.delete(6)
					d.fill(3, (*rand.Rand).ExpFloat64)
				}
			}
		}
		for range n {
			d.fill(1, (*rand.Rand).ExpFloat64)
			wobble()
		}
		for range n {
			d.delete(1)
			wobble()
		}
	}},
}

// hardWorkloads are those that no single width of day suits, or that make a search along a list
// slow.
var hardWorkloads = []workload{
	interleavedBursts,
	{"between bursts", withTimes(func(r *rand.Rand, i, n int) float64 {
		if i < n/2 {
			return float64(i % 2)
		}
		return float64(r.IntN(2)) - r.Float64()*1e-9
	})},
	{"signed zeros", withTimes(func(r *rand.Rand, _, _ int) float64 { return math.Copysign(0, r.NormFloat64()) })},
	{"infinities", withTimes(func(r *rand.Rand, _, _ int) float64 {
		return [...]float64{math.Inf(-1), r.Float64(), math.Inf(1)}[r.IntN(3)]
	})},
	{"rising before +Inf", func(d *trial, n int) {
		d.insert(math.Inf(1))
		d.min()
		withTimes(func(_ *rand.Rand, i, _ int) float64 { return float64(i) })(d, n)
	}},
	{"gaps of 1e300", withTimes(func(r *rand.Rand, _, n int) float64 { return float64(r.IntN(n)) * 1e300 })},
	{"the whole range", withTimes(func(r *rand.Rand, _, _ int) float64 { return float64(r.IntN(3)-1) * math.MaxFloat64 })},
	{"denormals", withTimes(func(r *rand.Rand, _, n int) float64 { return math.Float64frombits(uint64(r.IntN(n))) })},
	{"too large for the width", withTimes(func(r *rand.Rand, i, _ int) float64 { return float64(i%2)*1e17 + 100*r.Float64() })},
	{"two scales", withTimes(func(_ *rand.Rand, i, _ int) float64 { return float64(i) * [...]float64{1e-9, 1e9}[i%2] })},
	{"a far cluster", withTimes(func(r *rand.Rand, i, _ int) float64 {
		if i%50 == 0 {
			return float64(i)
		}
		return 1e7 + r.Float64()*1e-3
	})},
	{"many clusters", withTimes(func(_ *rand.Rand, i, _ int) float64 { return float64(i/40)*1e6 + float64(i%40) })},
	{"doubling", withTimes(func(_ *rand.Rand, i, _ int) float64 { return math.Ldexp(1, i%1000) })},
	{"halving", withTimes(func(_ *rand.Rand, i, _ int) float64 { return math.Ldexp(1, -(i % 1000)) })},
	{"every scale", withTimes(func(r *rand.Rand, _, _ int) float64 { return math.Ldexp(r.NormFloat64(), r.IntN(2000)-1000) })},
	{"zigzag outward", withTimes(func(_ *rand.Rand, i, _ int) float64 { return float64(i * (i%2*2 - 1)) })},
	{"zigzag inward", withTimes(func(_ *rand.Rand, i, n int) float64 { return float64((2*n - i) * (i%2*2 - 1)) })},
	{"changing scale", func(d *trial, n int) {
		d.fill(n, (*rand.Rand).ExpFloat64)
		for _, scale := range []float64{1e6, 1e-3, 1e12} {
			d.hold(n, func(r *rand.Rand) float64 { return scale * r.Float64() })
		}
	}},
	{"before today", func(d *trial, n int) {
		d.fill(n, (*rand.Rand).ExpFloat64)
		for range n {
			d.insert(-1e6 * d.rand.Float64())
			d.delete(1)
			d.min()
		}
	}},
	{"Min across a gap", func(d *trial, n int) {
		d.fill(n, func(r *rand.Rand) float64 { return 1e12 + r.Float64() })
		for i := range n {
			d.insert(float64(i))
			d.min()
			d.delete(1)
			d.min()
			d.min()
		}
	}},
}

var interleavedBursts = workload{"interleaved bursts", withTimes(func(_ *rand.Rand, i, _ int) float64 {
	if i < 100 {
		return float64(i) // these set the width, so the bursts share a day
	}
	return 1000 + float64(i%5)*1e-9
})}

// holdModel returns a workload that inserts n events and then does 2n holds.
func holdModel(increment func(*rand.Rand) float64) func(*trial, int) {
	return func(d *trial, n int) {
		d.fill(n, increment)
		d.hold(2*n, increment)
	}
}

// withTimes returns a workload that inserts n events, and then n more with a deletion before each.
// Insertion i has the time time(r, i, n).
func withTimes(time func(r *rand.Rand, i, n int) float64) func(*trial, int) {
	return func(d *trial, n int) {
		for i := range 2 * n {
			if i >= n {
				d.delete(1)
			}
			d.insert(time(d.rand, i, n))
		}
	}
}

type scalarQueue interface {
	adapter.Scalar
	Min() (time float64, id uint32)
}

// A meteredQueue says how many steps it has taken.
type meteredQueue interface {
	scalarQueue
	steps() int64
}

// A trial runs operations on a queue. It fails if a result differs from a splay tree's, or if the
// queue takes more than perOp steps for each operation on average.
type trial struct {
	t          *testing.T
	queue      meteredQueue
	want       scalarQueue
	length     int
	rand       *rand.Rand
	now        float64
	operations uint32 // the number so far, which also gives each event a unique id
	perOp      float64
}

// newTrial returns a trial with room for n events, and for the few more that a workload may add.
func newTrial(t *testing.T, q meteredQueue, n int, perOp float64) *trial {
	splay, err := New("splay", 1, 1)
	testkit.Must(t, err)
	want := adapter.ScalarOf(splay).(scalarQueue)
	q.Grow(n + 3)
	want.Grow(n + 3)
	return &trial{t: t, queue: q, want: want, rand: rand.New(rand.NewPCG(1, 2)), perOp: perOp}
}

// checkSteps runs each workload at two sizes and empties the queue. It fails as soon
// as the operations so far have taken more than perOp(n) steps each.
func checkSteps(t *testing.T, workloads []workload, newQueue func() meteredQueue, perOp func(n float64) float64) {
	sizes := []int{300, 3000}
	if testing.Short() {
		sizes = []int{100, 600}
	}
	for _, w := range workloads {
		t.Run(w.name, func(t *testing.T) {
			for _, n := range sizes {
				w.check(t, newQueue(), n, perOp(float64(n)))
			}
		})
	}
}

func (w workload) check(t *testing.T, q meteredQueue, n int, perOp float64) {
	d := newTrial(t, q, n, perOp)
	w.run(d, n)
	d.delete(d.length)
	t.Logf("%d events: %.1f steps an operation", n, float64(q.steps())/float64(d.operations))
}

// count counts an operation, and checks the limit on steps.
func (d *trial) count() {
	const headStart = 50 // extra operations allowed for, so that an early resize does not break the limit
	d.operations++
	if steps := d.queue.steps(); float64(steps) > d.perOp*float64(d.operations+headStart) {
		d.t.Fatalf("%d steps in %d operations, want at most %.1f each", steps, d.operations, d.perOp)
	}
}

func (d *trial) insert(time float64) {
	d.queue.Insert(time, d.operations)
	d.want.Insert(time, d.operations)
	d.length++
	d.count()
}

func (d *trial) expectFirst(time float64, id uint32) {
	if wantTime, wantID := d.want.Min(); math.Float64bits(time) != math.Float64bits(wantTime) || id != wantID {
		d.t.Fatalf("operation %d returned event %d at %v, want %d at %v", d.operations, id, time, wantID, wantTime)
	}
	d.count()
}

func (d *trial) min() { d.expectFirst(d.queue.Min()) }

func (d *trial) delete(events int) {
	for range events {
		d.expectFirst(d.queue.DeleteMin())
		d.now, _ = d.want.DeleteMin()
		d.length--
	}
}

func (d *trial) fill(events int, increment func(*rand.Rand) float64) {
	for range events {
		d.insert(d.now + increment(d.rand))
	}
}

func (d *trial) hold(holds int, increment func(*rand.Rand) float64) {
	for range holds {
		d.delete(1)
		d.fill(1, increment)
	}
}
