package storage

import (
	"reflect"
	"unsafe"
)

// This file lets package modelinfo recognize the parts of lines and pools in a model. It is not
// compiled into kernels. Reflection cannot name a generic type, so each such type has a marker method.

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

// IsPoolSegment reports whether typ is a segment: one of the slices in which a [Pool] keeps its slots.
func IsPoolSegment(typ reflect.Type) bool { return typ.Implements(segmentMarker) }

// IsFreeSlot reports whether v is an element of a pool's segment that holds no value.
// Field 0 is slot.id, which is positive in use, 0 if never used, and negative once freed.
func IsFreeSlot(v reflect.Value) bool {
	return v.Kind() == reflect.Struct && v.Type().Implements(slotMarker) && v.Field(0).Int() <= 0
}

// IsPoolState reports whether typ is poolState, the field of a [Pool] whose address [NumberPool] takes.
func IsPoolState(typ reflect.Type) bool { return typ == reflect.TypeFor[poolState]() }

// NumberPool tells a pool that it is the nth of its model, from 1, so that its ids seldom
// equal another pool's. state points to the pool's poolState. A pool that has handed out
// ids already is left alone.
func NumberPool(state unsafe.Pointer, n int) {
	const multiplier = 20251 // 2¹⁵ over the golden ratio, which keeps small multiples of the pools' id steps apart
	if p := (*poolState)(state); p.used == 0 {
		p.salt = (n * multiplier) & (1<<(idBits-indexBits-1) - 1)
	}
}
