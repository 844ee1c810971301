package guarantees

import (
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/unified"
)

func TestEachISA(t *testing.T) {
	for _, isa := range cpufeat.Available() {
		if err := cpufeat.Use(isa); err != nil {
			t.Fatal(err)
		}
		for name, test := range map[string]func(*testing.T){
			"conversions": conversions, "no fusion": noFusion, "panics": panics, "preemption": preemption,
			"shared memory": sharedMemory, "state": state, "aliases": aliases, "no allocation": noAllocation, "profile": profile,
		} {
			t.Run(isa.String()+"/"+name, test)
		}
	}
}

func equal[T comparable](t *testing.T, got []T, want ...T) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func panicsWith(t *testing.T, want string, f func()) {
	t.Helper()
	defer func() {
		t.Helper()
		if got := fmt.Sprint(recover()); !strings.Contains(got, want) {
			t.Errorf("got the panic %q, want one with %q", got, want)
		}
	}()
	f()
}

func conversions(t *testing.T) {
	x := []float64{math.NaN(), math.Inf(1), math.Inf(-1), 0x1p63, 0x1p32, -1.5}
	i64, u64, i32, u32 := make([]int64, 6), make([]uint64, 6), make([]int32, 6), make([]uint32, 6)
	ConvertLanes(lanes.All(6), x, i64, u64, i32, u32)
	equal(t, i64, 0, math.MaxInt64, math.MinInt64, math.MaxInt64, 1<<32, -1)
	equal(t, u64, 0, math.MaxUint64, 0, 1<<63, 1<<32, 0)
	equal(t, i32, 0, math.MaxInt32, math.MinInt32, math.MaxInt32, math.MaxInt32, -1)
	equal(t, u32, 0, math.MaxUint32, 0, math.MaxUint32, math.MaxUint32, 0)
}

func noFusion(t *testing.T) {
	x := []float64{1 + 0x1p-30} // its square rounds 0x1p-60 away
	MulAddLanes(lanes.All(1), x, x, []float64{-1 - 0x1p-29}, x)
	equal(t, x, 0)
}

func panics(t *testing.T) {
	active, a, b, result := lanes.All(3), []int{6, 6, 6}, []int{2, 3, 0}, []int{-1, -1, -1}
	panicsWith(t, "guarantees.go:17: lane 2: integer divide by zero", func() { QuotientLanes(active, a, b, result) })
	active.Clear(2)
	QuotientLanes(active, a, b, result)
	equal(t, result, 3, 2, -1)

	long := make([]int, 4)
	panicsWith(t, "QuotientLanes: b has", func() { QuotientLanes(active, a, long, result) })
	panicsWith(t, "result partly overlaps a", func() { QuotientLanes(active, long[:3], b, long[1:]) })
	panicsWith(t, "active has", func() { NewStackLanes(2).Push(active, a) })
	panicsWith(t, "width is 0", func() { NewStackLanes(0) })
	panicsWith(t, "call its constructor", func() { new(StackLanes).Push(active, a) })
}

// preemption hangs unless a collection can stop the kernel in its loop.
func preemption(*testing.T) {
	Stop = [2]bool{}
	started, done := make(chan bool), make(chan bool)
	go func() {
		x := []uint64{1, 2}
		close(started)
		SpinLanes(lanes.All(2), x, x)
		close(done)
	}()
	<-started
	for range 3 {
		runtime.GC()
	}
	Stop = [2]bool{true, true}
	<-done
}

func sharedMemory(t *testing.T) {
	var digits [2]int
	AppendLanes(lanes.All(4), []*int{&digits[0], &digits[0], &digits[1], &digits[0]}, []int{1, 2, 3, 4})
	equal(t, digits[:], 124, 3)

	all, result := lanes.All(4), make([]int, 4)
	clear(Load)
	JoinLanes(all, []*int{&Load[0], &Load[1], &Load[2], &Load[3]}, result)
	equal(t, result, 1, 2, 3, 4)
	NextLanes(all, &Settings{10, result}, []int{0, 0, 1, 2}, result)
	equal(t, result, 11, 21, 31, 41)
	FirstLanes(all, [][]int{result, result, result[1:], result[2:]}, result)
	equal(t, result, 12, 13, 14, 15)
}

func aliases(t *testing.T) {
	grids, cells := NewGridLanes(1), make([]int, 4)
	grids.SetLane(0, Grid{Cells: cells[:2], Rows: [][]int{cells[2:], nil}, Cursor: new(int)})
	for _, g := range []Grid{{Cells: cells, Rows: [][]int{cells[2:]}}, {Cells: cells, Cursor: &cells[3]}} {
		panicsWith(t, "lane 0 has slices that overlap", func() { grids.SetLane(0, g) })
	}
	equal(t, grids.Lane(0).Cells, 0, 0)
	panicsWith(t, "overlap", func() { grids.WithLane(0, func(g *Grid) { g.Cells = g.Corner[:] }) })
	panicsWith(t, "bad kind 3", func() { grids.Handle(lanes.All(1), []Kind{3}) })
}

func state(t *testing.T) {
	stacks, items := NewStackLanes(2), make([]int, 1)
	stacks.SetLane(0, Stack{Items: items})
	stacks.SetLane(1, Stack{Items: items})
	stacks.Push(lanes.All(2), []int{1, 2})
	stacks.WithLane(0, func(s *Stack) { s.Items = append(s.Items, 0) })
	panicsWith(t, "lane 1: index out of range [1] with length 1", func() { stacks.Push(lanes.All(2), []int{3, 4}) })

	first := lanes.NewMask(2)
	first.Set(0)
	stacks.WithLane(0, func(s *Stack) { s.Depth = 1 })
	stacks.Push(first, []int{5, 6})
	stacks.Lane(0).Items[0] = 7
	equal(t, stacks.Lane(0).Items, 1, 5)
	equal(t, stacks.Lane(1).Items, 2)
	equal(t, items, 0)
}

func noAllocation(t *testing.T) {
	active, x, stacks := lanes.All(20), slices.Repeat([]int{1}, 20), NewStackLanes(20)
	for lane := range 20 {
		stacks.SetLane(lane, Stack{Items: make([]int, 200)})
	}
	lists, settings := slices.Repeat([][]int{{0}}, 20), &Settings{0, []int{1, 1}}
	var own []*Settings
	for range 20 {
		own = append(own, &Settings{History: []int{0}})
	}
	calls := func() {
		RecordLanes(active, own, x)
		QuotientLanes(active, x, x, x)
		FirstLanes(active, lists, x)
		NextLanes(active, settings, x, x)
		stacks.Push(active, x)
	}
	if n := testing.AllocsPerRun(100, calls); n != 0 {
		t.Errorf("the calls allocate %v times", n)
	}
}

func profile(t *testing.T) {
	var p unified.Profile
	active, count := lanes.All(4), make([]int, 4)
	active.Clear(3)
	HalvingsProfile(&p, active, []int{1, 4, 16, 1024}, count)
	equal(t, count, 0, 2, 4, 0)
	equal(t, []float64{p.MeanLoops(), p.MaxLoops(), p.Efficiency()}, 2, 4, 0.5)
}
