package rt

import (
	"fmt"
	"unsafe"

	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/internal/kernel/bitset"
	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/internal/kernel/rows"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/unified"
)

// Rows holds some words for each lane, in the layout that vector kernels use. Generated
// code reads its fields: Data, and Words, which is the number of words in each lane.
type Rows rows.Rows

// A Slice describes a field of a struct that is a slice.
type Slice struct {
	Offset      uintptr
	ElementSize uintptr
}

// A State holds a T in each lane.
//
// Each lane has an ordinary Go value. Kernels keep some of its words in [Rows], and those words are
// copied back when Go asks for the value. If the user's scalar source runs instead, there are no rows.
type State[T any] struct {
	Self   Rows   // the words of the lanes' values
	Slices []Rows // the elements of their slices

	name        string // of the generated type
	isa         cpufeat.ISA
	scalar      bool    // the source runs in place of the kernels
	sliceFields []Slice // one for each element of Slices
	written     []int32 // the words of a T that kernels change in rows; nil stands for all
	values      []T
	temporary   T // the copy that With passes on, so that no one can keep a pointer into values
	insideWith  bool
	scratch     scratch
}

// NewState returns the zero T in each lane. name is the name of the generated type, for
// messages. slices describes the fields of T whose elements kernels keep in rows.
func NewState[T any](p *Program, name string, width int, slices ...Slice) *State[T] {
	if width < 1 || width > unified.MaxWidth {
		panic(fmt.Sprintf("%s: width is %d; use 1 to %d", name, width, unified.MaxWidth))
	}
	isa, err := cpufeat.Active()
	if err != nil {
		panic(name + ": " + err.Error())
	}
	s := &State[T]{name: name, isa: isa, scalar: p.runsScalar(), sliceFields: slices, values: make([]T, width)}
	if !s.scalar {
		s.Slices = make([]Rows, len(slices))
		(*rows.Rows)(&s.Self).Reserve(width, int(unsafe.Sizeof(s.temporary)))
	}
	return s
}

// KeepInRows says which words of a T the kernels keep in rows, and returns s.
func (s *State[T]) KeepInRows(inRows Layout) *State[T] {
	s.written = append([]int32{}, layout.Words(inRows.Written)...) // never nil, which would mean all words
	return s
}

// Values returns the address of the first lane's T, divided by 8.
func (s *State[T]) Values() int64 { return int64(uintptr(unsafe.Pointer(&s.values[0])) / 8) }

// loadFromRows brings a lane's Go value and its slices up to date.
func (s *State[T]) loadFromRows(lane int) {
	s.eachInRows(lane, func(r *rows.Rows, bytes []byte) {
		if r != (*rows.Rows)(&s.Self) || s.written == nil {
			r.Lane(lane).LoadBytes(bytes)
			return
		}
		for _, word := range s.written {
			r.Lane(lane).LoadWord(bytes, int(word))
		}
	})
}

func (s *State[T]) checkUsable() {
	switch {
	case s == nil:
		panic("lockstep: a generated type is used as its zero value; call its constructor")
	case s.insideWith:
		panic(s.name + ": a method is called from inside WithLane; use the pointer that WithLane gives")
	}
}

// Lanes returns the width.
func (s *State[T]) Lanes() int { return len(s.values) }

// Begin starts a call of a method.
func (s *State[T]) Begin(c *Call, k *Kernel, active lanes.Mask) {
	s.checkUsable()
	bitset.CheckWidth(k.Name, "active", active.Width(), len(s.values))
	c.begin(k, s.isa, active)
	c.scratch = &s.scratch
}

// Scalar returns a lane's value for the scalar source to run on.
func (s *State[T]) Scalar(lane int) *T { return &s.values[lane] }

// Get returns a copy of a lane's value, with copies of its slices.
func (s *State[T]) Get(lane int) T {
	s.checkUsable()
	bitset.CheckLane(s.name, lane, len(s.values))
	s.loadFromRows(lane)
	return deepCopy(s.values[lane])
}

// Set gives a lane a copy of a value and its slices.
func (s *State[T]) Set(lane int, value T) {
	s.checkUsable()
	bitset.CheckLane(s.name, lane, len(s.values))
	s.checkAliases(lane, &value)
	s.store(lane, deepCopy(value))
}

// With lets f read and change a lane's value. The generated method WithLane calls it. The changes are
// kept even if f, or the check for aliases after it, panics.
func (s *State[T]) With(lane int, f func(*T)) {
	s.checkUsable()
	bitset.CheckLane(s.name, lane, len(s.values))
	s.loadFromRows(lane)
	s.temporary, s.insideWith = s.values[lane], true
	defer func() {
		s.store(lane, s.temporary)
		s.temporary, s.insideWith = *new(T), false
	}()
	f(&s.temporary)
	s.checkAliases(lane, &s.temporary)
}

func (s *State[T]) checkAliases(lane int, value *T) {
	if hasAliases(value) {
		panic(fmt.Sprintf("%s: lane %d has slices that overlap, or a pointer into its own data; "+
			"give each slice its own elements, share a table through a pointer, and link by index", s.name, lane))
	}
}

// store makes value a lane's Go value, and copies it to the rows, which it grows if a slice needs more.
func (s *State[T]) store(lane int, value T) {
	s.values[lane] = value
	s.eachInRows(lane, func(r *rows.Rows, bytes []byte) {
		r.Reserve(len(s.values), len(bytes))
		r.Lane(lane).StoreBytes(bytes)
	})
}

// eachInRows calls visit with the rows and the Go memory of each of a lane's slices, and
// then of its value. It leaves out an empty slice or value.
func (s *State[T]) eachInRows(lane int, visit func(r *rows.Rows, bytes []byte)) {
	if s.scalar || unsafe.Sizeof(s.temporary) == 0 {
		return
	}
	value := unsafe.Pointer(&s.values[lane])
	for i, field := range s.sliceFields {
		header := *(*[]byte)(unsafe.Add(value, field.Offset)) // its length counts elements, not bytes
		if size := uintptr(len(header)) * field.ElementSize; size > 0 {
			visit((*rows.Rows)(&s.Slices[i]), bytesAt(unsafe.Pointer(unsafe.SliceData(header)), size))
		}
	}
	visit((*rows.Rows)(&s.Self), bytesAt(value, unsafe.Sizeof(s.temporary)))
}
