package lanes_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/lanes"
)

type number interface{ float64 | int64 }

// A trial holds random arguments for one call, in memory with guard pages.
type trial[T number] struct {
	*testing.T
	*rand.Rand
	guard          *testkit.Guard
	active, second lanes.Mask
	dst, a, b      []T
}

var (
	edgeFloats = []float64{0, math.Copysign(0, -1), 1, -1, math.SmallestNonzeroFloat64, math.MaxFloat64, math.Inf(1), math.Inf(-1), math.NaN()}
	edgeInts   = []int64{0, 1, -1, 2, math.MaxInt32, 1 << 32, math.MaxInt64, math.MinInt64}
)

func (c trial[T]) values(n int) []T {
	s := testkit.Guarded[T](c.guard, n)
	for i := range s {
		isFloat, edge := T(1)/2 != 0, c.IntN(2) == 0
		switch {
		case isFloat && edge:
			s[i] = T(edgeFloats[c.IntN(len(edgeFloats))])
		case isFloat:
			s[i] = T(c.NormFloat64())
		case edge:
			s[i] = T(edgeInts[c.IntN(len(edgeInts))])
		default:
			s[i] = T(int64(c.Uint64()))
		}
	}
	return s
}

// expect runs call, and checks that it changes got in the same way as model, run for each active lane, changes
// a copy.
func (c trial[T]) expect(name string, got []T, model func(want []T, lane int), call func()) {
	c.Helper()
	want := slices.Clone(got)
	for lane := range c.active.Active() {
		model(want, lane)
	}
	call()
	for i := range want {
		x, y := float64(got[i]), float64(want[i])
		if same := got[i] == want[i] && math.Signbit(x) == math.Signbit(y) || math.IsNaN(x) && math.IsNaN(y); !same {
			c.Fatalf("%s of %T, width %d: element %d is %v, want %v", name, got, c.active.Width(), i, got[i], want[i])
		}
	}
}

func (c trial[T]) arithmetic() {
	a, b := c.a, c.b
	for _, dst := range [][]T{c.dst, a} {
		c.expect("Add", dst, func(w []T, i int) { w[i] = a[i] + b[i] }, func() { lanes.Add(c.active, dst, a, b) })
		c.expect("Sub", dst, func(w []T, i int) { w[i] = a[i] - b[i] }, func() { lanes.Sub(c.active, dst, a, b) })
		c.expect("Mul", dst, func(w []T, i int) { w[i] = a[i] * b[i] }, func() { lanes.Mul(c.active, dst, a, b) })
	}
	for lane := range c.active.Active() {
		if b[lane] == 0 && T(1)/2 == 0 {
			b[lane] = -1
		}
	}
	c.expect("Div", c.dst, func(w []T, i int) { w[i] = a[i] / b[i] }, func() { lanes.Div(c.active, c.dst, a, b) })
}

func (c trial[T]) comparisons() {
	check := func(name string, compare func(active, result lanes.Mask, a, b []T) bool, model func(x, y T) bool) {
		want := func(i int) bool { return c.active.Has(i) && model(c.a[i], c.b[i]) }
		testkit.FillMask(c.second, c.Rand)
		if compare(c.active, c.second, c.a, c.b) != c.second.Any() {
			c.Fatalf("%s reports the opposite of its mask %v", name, c.second)
		}
		checkMask(c.T, name, c.second, want)
		c.second.Copy(c.active)
		compare(c.second, c.second, c.a, c.b)
		checkMask(c.T, name+" into the active mask", c.second, want)
	}
	check("Equal", lanes.Equal, func(x, y T) bool { return x == y })
	check("Less", lanes.Less, func(x, y T) bool { return x < y })
	check("LessEqual", lanes.LessEqual, func(x, y T) bool { return x <= y })
}

func (c trial[T]) moves() {
	a, b := c.a, c.b
	testkit.FillMask(c.second, c.Rand)
	c.expect("Blend", c.dst, func(w []T, i int) {
		w[i] = b[i]
		if c.second.Has(i) {
			w[i] = a[i]
		}
	}, func() { lanes.Blend(c.active, c.second, c.dst, a, b) })
	c.expect("Swap", a, func(w []T, i int) { w[i] = b[i] }, func() {
		c.expect("Swap", b, func(w []T, i int) { w[i] = a[i] }, func() { lanes.Swap(c.active, a, b) })
	})

	table, index := c.values(1+c.IntN(20)), testkit.Guarded[int64](c.guard, len(a))
	badIndexes := []int64{-1, int64(len(table)), 1 << 32, 1 << 61, math.MaxInt64, math.MinInt64}
	for lane := range index {
		index[lane] = badIndexes[c.IntN(len(badIndexes))]
		if c.active.Has(lane) {
			index[lane] = c.Int64N(int64(len(table)))
		}
	}
	gather, scatter := func() { lanes.Gather(c.active, c.dst, table, index) }, func() { lanes.Scatter(c.active, table, index, a) }
	c.expect("Gather", c.dst, func(w []T, i int) { w[i] = table[index[i]] }, gather)
	c.expect("Scatter", table, func(w []T, i int) { w[index[i]] = a[i] }, scatter)

	if len(index) > 0 {
		lane := c.IntN(len(index))
		c.active.Set(lane)
		index[lane] = badIndexes[c.IntN(len(badIndexes))]
		expectPanic := func(name string, target []T, call func()) {
			message := fmt.Sprintf("index out of range [%d] with length %d (lanes.%s, lane %d)", index[lane], len(table), name, lane)
			c.expect("a rejected "+name, target, func([]T, int) {}, func() { testkit.Panics(c, message, call) })
		}
		expectPanic("Gather", c.dst, gather)
		expectPanic("Scatter", table, scatter)
	}
}

func testEveryWidth[T number](t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	widths := []int{192, 4099}
	for width := range 131 {
		widths = append(widths, width)
	}
	if !testing.Short() {
		widths = append(widths, 70_001) // wide enough for the kernels to yield
	}
	for _, guard := range []*testkit.Guard{testkit.NewGuard(t, false), testkit.NewGuard(t, true)} {
		for _, width := range widths {
			c := trial[T]{T: t, Rand: r, guard: guard, active: guard.Mask(width), second: guard.Mask(width)}
			for _, part := range []func(trial[T]){trial[T].comparisons, trial[T].moves, trial[T].arithmetic} {
				c.dst, c.a, c.b = c.values(width), c.values(width), c.values(width)
				testkit.FillMask(c.active, r)
				part(c)
			}
		}
	}
}

func TestFloats(t *testing.T) { testkit.EachISA(t, testEveryWidth[float64]) }
func TestInts(t *testing.T)   { testkit.EachISA(t, testEveryWidth[int64]) }

func TestEmptyTable(t *testing.T) {
	testkit.EachISA(t, func(t *testing.T) {
		m, x, index := lanes.NewMask(9), make([]float64, 9), make([]int64, 9)
		lanes.Gather(m, x, nil, index)
		lanes.Scatter(m, nil, index, x)
		m.Set(8)
		defer func() {
			if _, ok := recover().(runtime.Error); !ok {
				t.Error("an active lane did not panic with a runtime.Error")
			}
		}()
		lanes.Gather(m, x, nil, index)
	})
}

func TestBadArguments(t *testing.T) {
	m, wide := lanes.All(3), lanes.All(4)
	long := []int64{1, 2, 0, 4}
	x, y := []int64{0, 1, 2}, []int64{2, 1, 0}
	for want, call := range map[string]func(){
		"lanes.Add: dst has width 4; it must have width 3": func() { lanes.Add(m, long, x, y) },
		"lanes.Sub: a has width 4":                         func() { lanes.Sub(m, x, long, y) },
		"lanes.Mul: b has width 0":                         func() { lanes.Mul(m, x, y, nil) },
		"lanes.Less: result has width 4":                   func() { lanes.Less(m, wide, x, y) },
		"lanes.Equal: b has width 4":                       func() { lanes.Equal(m, m, x, long) },
		"lanes.Blend: choice has width 4":                  func() { lanes.Blend(m, wide, x, x, y) },
		"lanes.Swap: b has width 4":                        func() { lanes.Swap(m, x, long) },
		"lanes.Gather: index has width 4":                  func() { lanes.Gather(m, x, y, long) },
		"lanes.Scatter: src has width 4":                   func() { lanes.Scatter(m, x, y, long) },
		"lanes.Add: a partly overlaps":                     func() { lanes.Add(m, long[1:], long[:3], y) },
		"lanes.Swap: b partly overlaps":                    func() { lanes.Swap(m, long[:3], long[1:]) },
		"lanes.Gather: dst overlaps table":                 func() { lanes.Gather(m, x, x[2:], y) },
		"lanes.Scatter: index overlaps table":              func() { lanes.Scatter(m, y, y, x) },
		"integer divide by zero (lanes.Div, lane 2)":       func() { lanes.Div(m, x, x, y) },
	} {
		testkit.Panics(t, want, call)
		if got := fmt.Sprint(long, x, y, m); got != "[1 2 0 4] [0 1 2] [2 1 0] 111" {
			t.Fatalf("%s: the arguments became %s", want, got)
		}
	}
}

func TestNoAllocation(t *testing.T) {
	testkit.EachISA(t, func(t *testing.T) {
		m, result := lanes.All(70), lanes.NewMask(70)
		x, y, index := make([]float64, 70), make([]float64, 70), make([]int64, 70)
		if n := testing.AllocsPerRun(3, func() {
			lanes.Add(m, x, x, y)
			lanes.Sub(m, index, index, index)
			lanes.Mul(m, x, x, y)
			lanes.Div(m, x, x, y)
			lanes.Equal(m, result, x, y)
			lanes.Less(m, result, x, y)
			lanes.LessEqual(m, result, index, index)
			lanes.Blend(m, result, x, x, y)
			lanes.Swap(m, x, y)
			lanes.Gather(m, x, y, index)
			lanes.Scatter(m, x, index, y)
		}); n != 0 {
			t.Errorf("%v allocations", n)
		}
	})
}
