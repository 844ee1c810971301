package variates

import (
	"reflect"
	"unsafe"
)

// A Finder finds the streams in values of one type. It goes by the type alone, so it also
// finds those that a model has made itself, or has given a type of its own.
type Finder struct {
	size    uintptr
	streams []uintptr // their offsets
	slices  []sliceField
}

type sliceField struct {
	offset   uintptr
	elements *Finder
}

// NewFinder returns the Finder of a type. It passes over the fields for which skip is true.
func NewFinder(typ, stream reflect.Type, skip func(reflect.StructField) bool) *Finder {
	b := finderBuilder{stream, skip, map[reflect.Type]*Finder{}}
	return b.finderOf(typ)
}

type finderBuilder struct {
	stream  reflect.Type
	skip    func(reflect.StructField) bool
	finders map[reflect.Type]*Finder // a type may have slices of itself
}

func (b finderBuilder) finderOf(typ reflect.Type) *Finder {
	if b.finders[typ] == nil {
		b.finders[typ] = &Finder{size: typ.Size()}
		b.add(b.finders[typ], typ, 0)
	}
	return b.finders[typ]
}

func (b finderBuilder) add(f *Finder, typ reflect.Type, offset uintptr) {
	switch {
	case !b.hasStream(typ, map[reflect.Type]bool{}):
	case b.isStream(typ):
		f.streams = append(f.streams, offset)
	case typ.Kind() == reflect.Slice:
		f.slices = append(f.slices, sliceField{offset, b.finderOf(typ.Elem())})
	case typ.Kind() == reflect.Array:
		for i := range uintptr(typ.Len()) {
			b.add(f, typ.Elem(), offset+i*typ.Elem().Size())
		}
	default:
		for field := range typ.Fields() {
			if !b.skip(field) {
				b.add(f, field.Type, offset+field.Offset)
			}
		}
	}
}

func (b finderBuilder) isStream(typ reflect.Type) bool {
	return typ.Kind() == reflect.Struct && typ.ConvertibleTo(b.stream)
}

func (b finderBuilder) hasStream(typ reflect.Type, seen map[reflect.Type]bool) bool {
	if b.isStream(typ) || seen[typ] {
		return b.isStream(typ)
	}
	switch seen[typ] = true; typ.Kind() {
	case reflect.Array, reflect.Slice:
		return b.hasStream(typ.Elem(), seen)
	case reflect.Struct:
		for field := range typ.Fields() {
			if !b.skip(field) && b.hasStream(field.Type, seen) {
				return true
			}
		}
	}
	return false
}

// Restore calls [Set.Restore] for each stream in a value, up to the capacity of its slices.
func (f *Finder) Restore(s *Set, value unsafe.Pointer) {
	for _, offset := range f.streams {
		s.Restore((*Stream)(unsafe.Add(value, offset)))
	}
	for _, field := range f.slices {
		header := *(*[]byte)(unsafe.Add(value, field.offset))
		for i := range uintptr(cap(header)) {
			field.elements.Restore(s, unsafe.Add(unsafe.Pointer(unsafe.SliceData(header)), i*field.elements.size))
		}
	}
}
