// Package calendar compares the structures of the real package calendar, which the
// test copies here and marks, with their unified forms. The usual driver cannot: it
// draws receivers at random, and random links make loops that never end.
package calendar

import (
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"reflect"

	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/lanes"
)

type scalarQueue interface {
	Grow(capacity int)
	Insert(time float64, id uint32)
	Min() (time float64, id uint32)
	DeleteMin() (time float64, id uint32)
	Reset()
}

type vectorQueue interface {
	Insert(active lanes.Mask, time []float64, id []uint32)
	Min(active lanes.Mask, time []float64, id []uint32)
	DeleteMin(active lanes.Mask, time []float64, id []uint32)
	Reset(active lanes.Mask)
}

// A subject is one structure, in both its scalar and its unified form. It hides the type parameters
// from trial, which would otherwise take seconds to compile for each structure.
type subject struct {
	newScalar func() scalarQueue
	vector    vectorQueue
	withLane  func(lane int, f func(scalarQueue))
}

func subjectOf[T any, P interface {
	*T
	scalarQueue
}, V interface {
	vectorQueue
	WithLane(lane int, f func(*T))
}](newLanes func(width int) V) func(width int) subject {
	return func(width int) subject {
		vector := newLanes(width)
		return subject{
			func() scalarQueue { return P(new(T)) },
			vector,
			func(lane int, f func(scalarQueue)) { vector.WithLane(lane, func(q *T) { f(P(q)) }) },
		}
	}
}

// compare prints name if the two forms of the structure agree on every ISA, and otherwise ends the
// program.
func compare(name string, newSubject func(width int) subject) {
	for _, isa := range cpufeat.Available() {
		if err := cpufeat.Use(isa); err != nil {
			log.Fatal(err)
		}
		// Try a partly filled vector with long queues, and more than 64 lanes with short queues.
		for _, shape := range []struct{ width, steps int }{{13, 1000}, {70, 100}} {
			width := shape.width
			t := trial{
				subject: newSubject(width), Rand: rand.New(rand.NewPCG(uint64(width), 0)), lanes: make([]trialLane, width),
				active: lanes.NewMask(width), time: make([]float64, width), id: make([]uint32, width),
			}
			if err := t.run(shape.steps); err != nil {
				log.Fatalf("%s on %s, width %d: %v", name, isa, width, err)
			}
		}
	}
	fmt.Println(name)
}

// A trial does each operation both in lanes and on a scalar queue for each lane.
type trial struct {
	subject
	*rand.Rand
	lanes []trialLane

	// The arguments of every call.
	active lanes.Mask
	time   []float64
	id     []uint32
}

type trialLane struct {
	scalar           scalarQueue
	length, capacity int
	now              float64 // the last time deleted

	// What the lane's arguments must be after the call.
	time float64
	id   uint32
}

// run lets the queues grow for half the steps, and then shrink.
func (t *trial) run(steps int) error {
	for lane := range t.lanes {
		t.lanes[lane].scalar = t.newScalar()
		t.grow(lane)
	}
	for step := range steps {
		insertions := 65
		if step > steps/2 {
			insertions = 30
		}
		var method string
		switch n := t.IntN(100); {
		case step%(steps/7) == 0:
			method = "Reset"
			t.reset()
		case n < insertions:
			method = "Insert"
			t.insert()
		case n < 90:
			method = "DeleteMin"
			t.deleteMin()
		default:
			method = "Min"
			t.min()
		}
		if err := t.verify(step%(steps/10) == 0 || step == steps-1); err != nil {
			return fmt.Errorf("step %d, %s under the mask %v: %w", step, method, t.active, err)
		}
	}
	return nil
}

// arrange draws every lane's arguments. It activates the given percentage of the lanes whose queues
// hold at least minEvents events.
func (t *trial) arrange(percentage, minEvents int) {
	for lane := range t.lanes {
		l := &t.lanes[lane]
		l.time, l.id = t.drawTime(lane), t.Uint32()
		t.time[lane], t.id[lane] = l.time, l.id
		t.active.Clear(lane)
		if t.IntN(100) < percentage && l.length >= minEvents {
			t.active.Set(lane)
		}
	}
}

func (t *trial) density() int { return [...]int{10, 50, 90, 100}[t.IntN(4)] }

// drawTime gives neighbouring lanes different kinds of time, so that they take different paths.
func (t *trial) drawTime(lane int) float64 {
	switch now := t.lanes[lane].now; lane % 5 {
	case 0:
		return now + t.Float64()
	case 1:
		return now + float64(t.IntN(3))
	case 2:
		return now - t.Float64()
	case 3:
		return math.Ldexp(t.Float64(), 20*t.IntN(3))
	default:
		sizes := [...]float64{0, math.SmallestNonzeroFloat64, t.Float64(), math.MaxFloat64, math.Inf(1)}
		return math.Copysign(sizes[t.IntN(len(sizes))], t.Float64()-0.5)
	}
}

func (t *trial) grow(lane int) {
	l := &t.lanes[lane]
	l.capacity = 2*l.capacity + 1
	l.scalar.Grow(l.capacity)
	t.withLane(lane, func(q scalarQueue) { q.Grow(l.capacity) })
}

func (t *trial) insert() {
	t.arrange(t.density(), 0)
	for lane := range t.active.Active() {
		l := &t.lanes[lane]
		if l.length == l.capacity {
			t.grow(lane)
		}
		l.scalar.Insert(l.time, l.id)
		l.length++
	}
	t.vector.Insert(t.active, t.time, t.id)
}

func (t *trial) min() {
	t.arrange(t.density(), 1)
	for lane := range t.active.Active() {
		l := &t.lanes[lane]
		l.time, l.id = l.scalar.Min()
	}
	t.vector.Min(t.active, t.time, t.id)
}

func (t *trial) deleteMin() {
	t.arrange(t.density(), 1)
	for lane := range t.active.Active() {
		l := &t.lanes[lane]
		l.time, l.id = l.scalar.DeleteMin()
		l.now = l.time
		l.length--
	}
	t.vector.DeleteMin(t.active, t.time, t.id)
}

func (t *trial) reset() {
	t.arrange(15, 0)
	for lane := range t.active.Active() {
		l := &t.lanes[lane]
		l.scalar.Reset()
		l.length = 0
	}
	t.vector.Reset(t.active)
}

// verify compares the arguments and, if asked, the whole queues, since a wrong link or count may not
// show in any result.
func (t *trial) verify(queues bool) (err error) {
	for lane := 0; lane < len(t.lanes) && err == nil; lane++ {
		l := &t.lanes[lane]
		if math.Float64bits(t.time[lane]) != math.Float64bits(l.time) || t.id[lane] != l.id {
			return fmt.Errorf("lane %d has time %v and id %d, want %v and %d", lane, t.time[lane], t.id[lane], l.time, l.id)
		}
		if !queues {
			continue
		}
		t.withLane(lane, func(got scalarQueue) {
			if !reflect.DeepEqual(got, l.scalar) {
				err = fmt.Errorf("lane %d's queue, since the last comparison, has become\n%+v\nwant\n%+v", lane, got, l.scalar)
			}
		})
	}
	return err
}
