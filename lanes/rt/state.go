package rt

import (
	"fmt"
	"unsafe"

	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/internal/kernel/bitset"
	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/unified"
)

// A Slice says where a struct has a slice.
type Slice struct {
	Offset      uintptr
	ElementSize uintptr
}

// A State holds a T in each lane.
//
// Each lane has an ordinary T. Kernels keep some of its words in rows, and those are
// brought up to date when Go asks for them. Where the scalar source runs there are no rows.
type State[T any] struct {
	Self   Rows
	Slices []Rows

	name    string
	isa     cpufeat.ISA
	scalar  bool
	layout  []Slice
	written []int32 // the words of a T that kernels change in rows; nil stands for all
	values  []T
	lent    T // what With hands out, so that no one can keep a pointer into values
	busy    bool
	scratch scratch
}

// NewState returns the zero T in each lane. The name is that of the generated
// type, and the slices are those whose elements kernels keep in rows.
func NewState[T any](p *Program, name string, width int, slices ...Slice) *State[T] {
	if width < 1 || width > unified.MaxWidth {
		panic(fmt.Sprintf("%s: width is %d; use 1 to %d", name, width, unified.MaxWidth))
	}
	isa, err := cpufeat.Active()
	if err != nil {
		panic(name + ": " + err.Error())
	}
	s := &State[T]{name: name, isa: isa, scalar: p.runsScalar(), layout: slices, values: make([]T, width)}
	if !s.scalar {
		s.Slices = make([]Rows, len(slices))
		s.Self.fit(width, int(unsafe.Sizeof(s.lent)))
	}
	return s
}

// KeepInRows says which words of a T the kernels keep in rows, and returns s.
func (s *State[T]) KeepInRows(rows Layout) *State[T] {
	s.written = append([]int32{}, layout.Words(rows.Written)...)
	return s
}

// Values returns the address, over 8, of the first lane's T.
func (s *State[T]) Values() int64 { return int64(uintptr(unsafe.Pointer(&s.values[0])) / 8) }

// update brings a lane's T and its slices up to date.
func (s *State[T]) update(lane int) {
	s.eachPart(lane, func(r *Rows, lane int, bytes []byte) {
		if r != &s.Self || s.written == nil {
			r.get(lane, bytes)
			return
		}
		for _, word := range s.written {
			r.getWord(lane, int(word), bytes)
		}
	})
}

func (s *State[T]) checkIdle() {
	switch {
	case s == nil:
		panic("lockstep: a generated type is used as its zero value; call its constructor")
	case s.busy:
		panic(s.name + ": a method is called from inside WithLane; use the pointer that WithLane gives")
	}
}

// Lanes returns the width.
func (s *State[T]) Lanes() int { return len(s.values) }

// Begin starts a call of a method.
func (s *State[T]) Begin(c *Call, k *Kernel, active lanes.Mask) {
	s.checkIdle()
	bitset.CheckWidth(k.Name, "active", active.Width(), len(s.values))
	c.begin(k, s.isa, active)
	c.scratch = &s.scratch
}

// Scalar returns a lane's value for the scalar source to run on.
func (s *State[T]) Scalar(lane int) *T { return &s.values[lane] }

// Get returns a copy of a lane's value, with slices of its own.
func (s *State[T]) Get(lane int) T {
	s.checkIdle()
	bitset.CheckLane(s.name, lane, len(s.values))
	s.update(lane)
	return clone(s.values[lane])
}

// Set gives a lane a copy of a value and its slices.
func (s *State[T]) Set(lane int, value T) {
	s.checkIdle()
	bitset.CheckLane(s.name, lane, len(s.values))
	s.checkAliases(lane, &value)
	s.adopt(lane, clone(value))
}

// With lets f read and change a lane's value.
func (s *State[T]) With(lane int, f func(*T)) {
	s.checkIdle()
	bitset.CheckLane(s.name, lane, len(s.values))
	s.update(lane)
	s.lent, s.busy = s.values[lane], true
	defer func() {
		s.adopt(lane, s.lent)
		s.lent, s.busy = *new(T), false
	}()
	f(&s.lent)
	s.checkAliases(lane, &s.lent)
}

func (s *State[T]) checkAliases(lane int, value *T) {
	if aliases(value) {
		panic(fmt.Sprintf("%s: lane %d has slices that overlap, or a pointer into its own data; "+
			"give each slice its own elements, share a table through a pointer, and link by index", s.name, lane))
	}
}

func (s *State[T]) adopt(lane int, value T) {
	s.values[lane] = value
	s.eachPart(lane, func(r *Rows, lane int, bytes []byte) {
		r.fit(len(s.values), len(bytes))
		r.put(lane, bytes)
	})
}

// eachPart calls visit on each piece of a lane's value that has rows.
func (s *State[T]) eachPart(lane int, visit func(r *Rows, lane int, bytes []byte)) {
	if s.scalar {
		return
	}
	value := unsafe.Pointer(&s.values[lane])
	for i, slice := range s.layout {
		header := *(*[]byte)(unsafe.Add(value, slice.Offset))
		visit(&s.Slices[i], lane, bytesAt(unsafe.Pointer(unsafe.SliceData(header)), uintptr(len(header))*slice.ElementSize))
	}
	visit(&s.Self, lane, bytesAt(value, unsafe.Sizeof(s.lent)))
}
