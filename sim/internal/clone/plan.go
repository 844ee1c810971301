package clone

import (
	"reflect"
	"slices"
	"unsafe"

	"github.com/lockstep/lockstep/internal/kernel/refwalk"
)

// A Plan makes many deep copies of one value. It lists the value's slices and maps, so
// a copy needs no search by reflection.
type Plan struct {
	assign func(to unsafe.Pointer) // makes a shallow copy
	slices []plannedSlice          // each comes after the slice that contains it
	maps   []plannedMap
	bytes  int
}

// A location says where a slice header or a map is in any copy.
type location struct {
	container int // 0 for the value itself, or i+1 for the elements of Plan.slices[i]
	offset    uintptr
}

type plannedSlice struct {
	location
	original reflect.Value
}

type plannedMap struct {
	location
	typ reflect.Type
}

// NewPlan returns the plan for a value that [Unshare] has accepted, and that no longer
// changes. The slices at the byte offsets in shared are not copied; their elements must have no references.
func NewPlan[T any](original *T, shared ...uintptr) *Plan {
	p := &Plan{bytes: int(unsafe.Sizeof(*original)), assign: func(to unsafe.Pointer) { *(*T)(to) = *original }}
	type container struct {
		number int     // as in location.container
		start  uintptr // its address in the original
	}
	enclosing := []container{{0, uintptr(unsafe.Pointer(original))}} // by depth
	_ = walker.Walk(reflect.TypeFor[T](), unsafe.Pointer(original), 0, func(v reflect.Value, depth int) *refwalk.Error {
		at := location{enclosing[depth].number, v.UnsafeAddr() - enclosing[depth].start}
		switch kind, typ := v.Kind(), v.Type(); {
		case kind == reflect.Slice && v.Cap() > 0 && (depth > 0 || !slices.Contains(shared, at.offset)):
			p.slices = append(p.slices, plannedSlice{at, v})
			p.bytes += v.Cap() * int(typ.Elem().Size())
			enclosing = append(enclosing[:depth+1], container{len(p.slices), v.Pointer()})
		case kind == reflect.Map && !v.IsNil():
			p.maps = append(p.maps, plannedMap{at, typ})
			p.bytes += v.Len() * int(typ.Key().Size()+typ.Elem().Size())
		}
		return nil
	})
	return p
}

// Bytes returns about how much memory a copy takes.
func (p *Plan) Bytes() int { return p.bytes }

// A Storage holds the arrays behind the slices of one copy, so that the next copy can
// reuse them. The zero Storage is empty.
type Storage struct{ arrays []reflect.Value }

// Release lets the last copy keep its arrays. The next copy gets new ones.
func (s *Storage) Release() { clear(s.arrays) }

// Copy overwrites the value at an address with a deep copy of the original. It reuses the
// storage's arrays where they fit, even those that another plan has allocated.
func (p *Plan) Copy(to unsafe.Pointer, s *Storage) {
	p.assign(to)
	for i := range p.slices {
		slice := &p.slices[i]
		array := s.arrayFor(i, slice.original)
		reflect.Copy(array, slice.original)
		// A slice header starts with its pointer. The shallow copy has set its length and capacity.
		*(*unsafe.Pointer)(s.address(to, slice.location)) = array.UnsafePointer()
	}
	for _, m := range p.maps {
		_ = unshare(reflect.NewAt(m.typ, s.address(to, m.location)).Elem(), 0) // it has succeeded on the original
	}
}

// arrayFor returns array i, after making sure that it has at least the slice's capacity, and is zero beyond the slice's length.
func (s *Storage) arrayFor(i int, slice reflect.Value) reflect.Value {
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

// address returns where a location is in the copy at value.
func (s *Storage) address(value unsafe.Pointer, at location) unsafe.Pointer {
	if at.container > 0 {
		value = s.arrays[at.container-1].UnsafePointer()
	}
	return unsafe.Add(value, at.offset)
}
