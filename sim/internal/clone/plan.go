package clone

import (
	"reflect"
	"slices"
	"unsafe"
)

// A Plan makes many copies of one value. It has found the value's slices and maps
// once, so a copy needs no search.
type Plan struct {
	assign func(to unsafe.Pointer)
	slices []plannedSlice // each after the one that it lies in
	maps   []plannedMap
	shared []uintptr
	bytes  int
}

// A location is a place in a copy.
type location struct {
	block  int // 0 for the value itself, or 1 more than the index of one of the plan's slices
	offset uintptr
}

type plannedSlice struct {
	location
	original reflect.Value
}

type plannedMap struct {
	location
	typ reflect.Type
}

// NewPlan returns the plan for a value that [Detach] has accepted, and that no
// longer changes. The copies share the slices at some offsets in it.
func NewPlan[T any](original *T, shared ...uintptr) *Plan {
	p := &Plan{shared: shared, bytes: int(unsafe.Sizeof(*original)), assign: func(to unsafe.Pointer) { *(*T)(to) = *original }}
	p.find(reflect.ValueOf(original).Elem(), location{})
	return p
}

// Bytes returns about how much memory a copy takes.
func (p *Plan) Bytes() int { return p.bytes }

// find notes the slices and maps in an addressable value, which lies at a location.
func (p *Plan) find(v reflect.Value, at location) {
	switch kind := v.Kind(); {
	case !Refers(v.Type()), kind == reflect.Slice && at.block == 0 && slices.Contains(p.shared, at.offset):
	case kind == reflect.Struct:
		for _, f := range fieldsThatRefer(v.Type()) {
			p.find(openField(v, f), location{at.block, at.offset + f.Offset})
		}
	case kind == reflect.Array:
		p.findInElements(v, at)
	case kind == reflect.Slice && v.Cap() > 0:
		p.slices, p.bytes = append(p.slices, plannedSlice{at, v}), p.bytes+v.Cap()*int(v.Type().Elem().Size())
		p.findInElements(v, location{block: len(p.slices)})
	case kind == reflect.Map && !v.IsNil():
		p.maps, p.bytes = append(p.maps, plannedMap{at, v.Type()}), p.bytes+v.Len()*int(v.Type().Key().Size()+v.Type().Elem().Size())
	}
}

func (p *Plan) findInElements(v reflect.Value, first location) {
	if element := v.Type().Elem(); Refers(element) {
		for i := range v.Len() {
			p.find(v.Index(i), location{first.block, first.offset + uintptr(i)*element.Size()})
		}
	}
}

// A Storage has the arrays behind the slices of one copy. The zero Storage has none.
type Storage struct{ arrays []reflect.Value }

// Release leaves the arrays to the copy that has them, so the next gets new ones.
func (s *Storage) Release() { clear(s.arrays) }

// Copy overwrites a value of the original's type with a detached copy. Its slices take
// over the storage's arrays where those fit, whichever plan has left them there.
func (p *Plan) Copy(to unsafe.Pointer, s *Storage) {
	p.assign(to)
	for i := range p.slices {
		slice := &p.slices[i]
		array := s.fit(i, slice.original)
		reflect.Copy(array, slice.original)
		// A slice of any type starts with its pointer. Its length and capacity are right already.
		*(*unsafe.Pointer)(s.address(to, slice.location)) = array.UnsafePointer()
	}
	for _, m := range p.maps {
		_ = detach(reflect.NewAt(m.typ, s.address(to, m.location)).Elem(), 0) // it has succeeded on the original
	}
}

// fit returns array i, which has room for a slice and is zero from its length to its capacity.
func (s *Storage) fit(i int, slice reflect.Value) reflect.Value {
	if i == len(s.arrays) {
		s.arrays = append(s.arrays, reflect.Value{})
	}
	switch array := s.arrays[i]; {
	case !array.IsValid() || array.Type() != slice.Type() || array.Len() < slice.Cap():
		s.arrays[i] = reflect.MakeSlice(slice.Type(), slice.Cap(), slice.Cap())
	case slice.Len() < slice.Cap():
		array.Clear()
	}
	return s.arrays[i]
}

func (s *Storage) address(value unsafe.Pointer, at location) unsafe.Pointer {
	if at.block > 0 {
		value = s.arrays[at.block-1].UnsafePointer()
	}
	return unsafe.Add(value, at.offset)
}
