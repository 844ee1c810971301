package variates

import (
	"reflect"
	"unsafe"
)

// A Finder finds the streams in values of one type. It goes by the type alone, so it also
// finds streams that a model has made itself, or has declared with a type of its own.
type Finder struct {
	size          uintptr
	streamOffsets []uintptr // in bytes, of the streams outside arrays and slices
	sequences     []sequence
	complete      bool // false while the Finder is being built; a recursive type meets its own Finder then
}

// A sequence is an array or a slice whose elements may have streams.
type sequence struct {
	offset   uintptr
	typ      reflect.Type
	elements *Finder
}

// NewFinder returns the Finder of typ. stream is the type random.Stream, which this package cannot import.
// The Finder leaves out the fields for which skip is true.
func NewFinder(typ, stream reflect.Type, skip func(reflect.StructField) bool) *Finder {
	b := finderBuilder{stream, skip, map[reflect.Type]*Finder{}}
	return b.finderOf(typ)
}

type finderBuilder struct {
	stream  reflect.Type
	skip    func(reflect.StructField) bool
	finders map[reflect.Type]*Finder
}

func (b finderBuilder) finderOf(typ reflect.Type) *Finder {
	f := b.finders[typ]
	if f == nil {
		f = &Finder{size: typ.Size()}
		b.finders[typ] = f
		b.add(f, typ, 0)
		f.complete = true
	}
	return f
}

// add records in f the streams of a value of type typ that lies at offset in f's type.
func (b finderBuilder) add(f *Finder, typ reflect.Type, offset uintptr) {
	switch kind := typ.Kind(); {
	case kind == reflect.Array || kind == reflect.Slice:
		if e := b.finderOf(typ.Elem()); !e.complete || len(e.streamOffsets) > 0 || len(e.sequences) > 0 {
			f.sequences = append(f.sequences, sequence{offset, typ, e})
		}
	case kind != reflect.Struct:
	case typ.ConvertibleTo(b.stream):
		f.streamOffsets = append(f.streamOffsets, offset)
	default:
		for field := range typ.Fields() {
			if !b.skip(field) {
				b.add(f, field.Type, offset+field.Offset)
			}
		}
	}
}

// Restore calls [Set.Restore] for each stream in a value, up to the capacity of its slices.
func (f *Finder) Restore(s *Set, value unsafe.Pointer) {
	for _, offset := range f.streamOffsets {
		s.Restore((*Stream)(unsafe.Add(value, offset)))
	}
	for _, sequence := range f.sequences {
		first, count := sequence.elementsIn(value)
		for i := range uintptr(count) {
			sequence.elements.Restore(s, unsafe.Add(first, i*sequence.elements.size))
		}
	}
}

// elementsIn returns the address and the number of the sequence's elements in a value.
func (s sequence) elementsIn(value unsafe.Pointer) (first unsafe.Pointer, count int) {
	at := unsafe.Add(value, s.offset)
	if s.typ.Kind() == reflect.Array {
		return at, s.typ.Len()
	}
	header := *(*[]byte)(at)
	return unsafe.Pointer(unsafe.SliceData(header)), cap(header)
}
