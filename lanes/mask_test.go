package lanes_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/lanes"
)

// checkMask checks every query of m against has, which says whether a lane should be active.
func checkMask(t *testing.T, name string, m lanes.Mask, has func(lane int) bool) {
	t.Helper()
	var want []int
	for lane := range m.Width() {
		if has(lane) {
			want = append(want, lane)
		}
		if m.Has(lane) != has(lane) {
			t.Fatalf("%s, width %d: Has(%d) is %t", name, m.Width(), lane, m.Has(lane))
		}
	}
	if got := slices.Collect(m.Active()); !slices.Equal(got, want) || m.Count() != len(want) || m.Any() != (len(want) > 0) {
		t.Fatalf("%s: Lanes %v, Count %d and Any %t for the lanes %v", name, got, m.Count(), m.Any(), want)
	}
}

func TestMask(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for width := range 200 {
		m, a, b := lanes.NewMask(width), lanes.All(width), lanes.NewMask(width)
		checkMask(t, "NewMask", m, func(int) bool { return false })
		checkMask(t, "All", a, func(int) bool { return true })
		testkit.FillMask(a, r)
		testkit.FillMask(b, r)

		m.And(a, b)
		checkMask(t, "And", m, func(i int) bool { return a.Has(i) && b.Has(i) })
		m.Or(a, b)
		checkMask(t, "Or", m, func(i int) bool { return a.Has(i) || b.Has(i) })
		m.Copy(b)
		checkMask(t, "Copy", m, b.Has)
		m.AndNot(a, m)
		checkMask(t, "AndNot", m, func(i int) bool { return a.Has(i) && !b.Has(i) })

		shared := m
		m.SetAll()
		for lane := range m.Active() {
			if lane%3 == 0 {
				m.Clear(lane)
			}
		}
		checkMask(t, "Clear", shared, func(i int) bool { return i%3 != 0 })
	}
}

func TestMaskPanics(t *testing.T) {
	m, other := lanes.NewMask(5), lanes.NewMask(6)
	testkit.Panics(t, "width is -1", func() { lanes.NewMask(-1) })
	testkit.Panics(t, "lane 5 is out of range for width 5", func() { m.Set(5) })
	testkit.Panics(t, "lane -1 is out of range", func() { m.Clear(-1) })
	testkit.Panics(t, "lane 0 is out of range for width 0", func() { lanes.Mask{}.Has(0) })
	testkit.Panics(t, "And: b has width 6; it must have width 5", func() { m.And(m, other) })
	testkit.Panics(t, "Copy: a has width 6", func() { m.Copy(other) })
}
