package eventlist

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sort"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/sim/internal/compiled/event"
)

// The kernels are tested with package sim. These tests run the same source as ordinary Go, and check internals
// that a model cannot observe.

const largeLimit = 1 << 20

// A checkedList is an event list under test, together with a sorted slice of the events that it should hold.
// The list can be converted between a Vector and a Scalar between two events.
type checkedList struct {
	*testing.T
	vector      Vector
	scalar      Scalar
	isScalar    bool
	want        []event.Event
	now         float64
	returnsToGo int // how often the Vector has needed Maintain
}

func newCheckedList(t *testing.T, isScalar bool) *checkedList {
	t.Helper()
	p := &checkedList{T: t, isScalar: isScalar}
	p.reset()
	return p
}

// reset starts a replication with one event.
func (p *checkedList) reset() {
	p.want, p.now = nil, 0
	p.scalar.Reset(largeLimit)
	p.vector.Reset(largeLimit)
	p.vector.BeginStart()
	p.add(event.Event{})
	if !p.isScalar {
		p.vector.EndStart()
	}
}

func (p *checkedList) tree() *tree {
	if p.isScalar {
		return &p.scalar.tree
	}
	return &p.vector.overflow.tree
}

func (p *checkedList) add(e event.Event) {
	if p.isScalar {
		p.scalar.Add(e)
	} else {
		p.vector.Add(e)
	}
	i := sort.Search(len(p.want), func(i int) bool {
		return p.want[i].Time > e.Time || p.want[i].Time == e.Time && p.want[i].Rank() > e.Rank()
	})
	p.want = slices.Insert(p.want, i, e)
}

func (p *checkedList) cancel(name int64) {
	if p.isScalar {
		p.scalar.Cancel(name)
	} else {
		p.vector.Cancel(name)
	}
	if i := slices.IndexFunc(p.want, func(e event.Event) bool { return e.Name() == name }); i >= 0 {
		p.want = slices.Delete(p.want, i, i+1)
	}
}

// run checks the next event against the sorted slice, and runs it with handle as the model.
func (p *checkedList) run(handle func()) {
	p.Helper()
	got := p.vector.Next()
	p.vector.BeginEvent()
	if p.isScalar {
		got = p.scalar.Next()
		p.scalar.Pop(got)
	}
	if got != p.want[0] {
		p.Fatalf("the next of %d events is %+v, want %+v", len(p.want), got, p.want[0])
	}
	p.now, p.want = got.Time, p.want[1:]
	handle()
	if p.isScalar {
		p.scalar.EndEvent()
		return
	}
	until := math.Inf(1)
	p.vector.EndEvent(&until)
	if until < 0 || p.vector.Overflows() && !p.vector.Next().Exists() {
		p.returnsToGo++
		p.maintain(1)
	}
}

func (p *checkedList) maintain(events int) {
	if p.isScalar {
		p.scalar.ShrinkIfSparse(events)
	} else if p.vector.Overflows() {
		testkit.Must(p, p.vector.Maintain(events))
	}
}

func (p *checkedList) convert() {
	p.maintain(0)
	if p.isScalar {
		p.vector.TakeFrom(&p.scalar)
	} else {
		p.scalar.TakeFrom(&p.vector)
	}
	p.isScalar = !p.isScalar
}

func forBothLists(t *testing.T, test func(*checkedList)) {
	t.Helper()
	for _, isScalar := range []bool{false, true} {
		t.Run(fmt.Sprint("scalar=", isScalar), func(t *testing.T) { test(newCheckedList(t, isScalar)) })
	}
}

func TestAgainstASortedSlice(t *testing.T) {
	for seed := range uint64(24) {
		r := rand.New(rand.NewPCG(seed, 0))
		p, names, times := newCheckedList(t, seed%2 == 0), 1<<r.IntN(11), 1<<r.IntN(12)
		name := func() int64 { return int64(r.IntN(3))<<event.IDBits | int64(r.IntN(names))<<(seed%3*13) }
		add := func() {
			p.add(event.Event{Time: p.now + float64(r.IntN(times))/3, Tag: int64(r.IntN(3)-1)<<event.NameBits | name()})
		}
		for wanted := 0; r.IntN(3000) > 0; {
			switch r.IntN(300) {
			case 0, 1:
				wanted = r.IntN(1 << r.IntN(10))
			case 2, 3, 4, 5:
				p.convert()
			case 6:
				p.maintain(r.IntN(1 << 17)) // which may shrink the tree
			case 7:
				p.tree().serial = min(p.tree().serial, int64(r.IntN(9)))
			case 8:
				p.reset()
			}
			p.run(func() {
				for range r.IntN(3) {
					p.cancel(name())
					if r.IntN(2) == 0 {
						add()
					}
				}
				for burst := 1 << r.IntN(7); burst > 0 && len(p.want) <= wanted; burst-- {
					add()
				}
			})
		}
		for len(p.want) > 0 {
			p.run(func() {})
		}
		if p.tree().len != 0 || p.tree().root != (key{}) {
			t.Errorf("seed %d: the tree of an empty list has %d events, and the root %v", seed, p.tree().len, p.tree().root)
		}
	}
}

func TestFarTimersNeitherPileUpNorReturnToGo(t *testing.T) {
	const timers = 100
	forBothLists(t, func(p *checkedList) {
		for i := range int64(5000) {
			if i == 2*timers {
				p.returnsToGo = 0
			}
			p.run(func() {
				p.cancel(1 + i%timers)
				p.add(event.Event{Time: 1e9 + p.now, Tag: 1 + i%timers})
				p.add(event.Event{Time: p.now + 1})
			})
		}
		if slots := len(p.tree().tags); slots > 2*timers || p.returnsToGo > 0 {
			p.Errorf("%d timers take %d slots, and have returned to Go %d times", timers, slots, p.returnsToGo)
		}
	})
}

func TestOnlyCancelledKindsAreIndexed(t *testing.T) {
	forBothLists(t, func(p *checkedList) {
		p.run(func() {
			for i := range int64(100) {
				p.add(event.Event{Time: float64(i), Tag: i%2<<event.IDBits | i})
			}
		})
		if x := p.tree().index; x.kinds != 0 || x.buckets != nil {
			p.Errorf("a list without cancels has an index of the kinds %b", x.kinds)
		}
		p.run(func() { p.cancel(1<<event.IDBits | 99) })
		if kinds := p.tree().index.kinds; kinds != 0b10 {
			p.Errorf("the index has the kinds %b, want only kind 1", kinds)
		}
	})
}

func TestATreeThatStaysSparseShrinks(t *testing.T) {
	forBothLists(t, func(p *checkedList) {
		p.run(func() {
			for i := range 1000 {
				p.add(event.Event{Time: float64(i)})
			}
		})
		for len(p.want) > 40 {
			p.run(func() {})
		}
		before := p.tree().bytes()
		p.maintain(1000)
		if p.tree().bytes() != before {
			p.Error("the tree shrank after only 1000 events; it should wait, as another burst may follow")
		}
		p.maintain(1 << 20)
		if p.tree().bytes() > before/3 {
			p.Errorf("the tree has gone from %d bytes to %d", before, p.tree().bytes())
		}
	})
}

func TestAListThatNeverOverflowsHasNoStorage(t *testing.T) {
	if bytes := newCheckedList(t, false).vector.Bytes(); bytes != 0 {
		t.Errorf("the list has %d bytes of storage, want 0", bytes)
	}
}

// The largest tree has as many serial numbers as slots.
func TestSerialNumbersOfTheLargestTreeKeepTheirOrder(t *testing.T) {
	for _, events := range []int64{0, 1, maxSlots / 2, maxSlots - 2} {
		tr := tree{slotBits: event.NameBits / 2}
		tr.initEmpty(events)
		maxSerial := tr.serial - 1
		tr.serial -= events
		if next, last := tr.aheadBase-(tr.serial-1), tr.aheadBase; tr.serial < 1 || next <= maxSerial || last >= maxSlots {
			t.Errorf("after %d events, %d serial numbers are left, and those for going first are %d to %d, beside %d", events, tr.serial, next, last, maxSerial)
		}
	}
}
