package storage

import (
	"reflect"
	"unsafe"
)

// This file lets package modelinfo recognize the parts of lines and pools in a model. It is not
// compiled into kernels. Reflection cannot name a generic type, so each has a marker method.

func (Ring[T]) isRing()       {}
func (segment[T]) isSegment() {}
func (slot[T]) isSlot()       {}

var (
	ringMarker    = reflect.TypeFor[interface{ isRing() }]()
	segmentMarker = reflect.TypeFor[interface{ isSegment() }]()
	slotMarker    = reflect.TypeFor[interface{ isSlot() }]()
)

// IsLimit reports whether typ is [Limit].
func IsLimit(typ reflect.Type) bool { return typ == reflect.TypeFor[Limit]() }

// IsRing reports whether typ is a [Ring] of any element type.
func IsRing(typ reflect.Type) bool { return typ.Implements(ringMarker) }

// IsPoolSegment reports whether typ is that of the slices in which a [Pool] keeps its values.
func IsPoolSegment(typ reflect.Type) bool { return typ.Implements(segmentMarker) }

// IsFreeSlot reports whether v is an element of a pool's segment that holds no value.
// The first field of such a slot is its link in the free list.
func IsFreeSlot(v reflect.Value) bool {
	return v.Kind() == reflect.Struct && v.Type().Implements(slotMarker) && v.Field(0).Int() <= 0
}

// IsPoolState reports whether typ is that of the field of a [Pool] that [NumberPool] takes.
func IsPoolState(typ reflect.Type) bool { return typ == reflect.TypeFor[poolState]() }

// NumberPool tells a pool that it is the nth of its model, from 1, so that its ids differ
// from those of the others. It leaves alone a pool that has handed out ids already.
func NumberPool(state unsafe.Pointer, n int) {
	const multiplier = 20251 // 2¹⁵ over the golden ratio, which keeps small multiples of the pools' id steps apart
	if p := (*poolState)(state); p.used == 0 {
		p.salt = (n * multiplier) & (1<<(idBits-indexBits-1) - 1)
	}
}
