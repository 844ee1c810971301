package calendar

import (
	"github.com/lockstep/lockstep/internal/queue/adapter"
	"github.com/lockstep/lockstep/lanes"
)

// perLane returns the catalog entry for a queue that has a scalar queue of type T in each lane, and
// calls them one after another.
func perLane[T any, P adapter.Pointer[T]](name string) catalogEntry {
	return newCatalogEntry(name, func(width, capacity int) (*adapter.Queue, error) {
		return adapter.NewQueue[T, P](name, width, capacity, func(width int) laneLoop[T, P] { return make([]T, width) })
	})
}

// A laneLoop is an [adapter.Lanes] without SIMD: one scalar queue for each lane, and a loop over
// the active ones.
type laneLoop[T any, P adapter.Pointer[T]] []T

func (e laneLoop[T, P]) WithLane(lane int, f func(*T)) { f(&e[lane]) }

func (e laneLoop[T, P]) Insert(active lanes.Mask, time []float64, id []uint32) {
	for lane := range active.Active() {
		P(&e[lane]).Insert(time[lane], id[lane])
	}
}

func (e laneLoop[T, P]) DeleteMin(active lanes.Mask, time []float64, id []uint32) {
	for lane := range active.Active() {
		time[lane], id[lane] = P(&e[lane]).DeleteMin()
	}
}

func (e laneLoop[T, P]) Min(active lanes.Mask, time []float64, id []uint32) {
	for lane := range active.Active() {
		time[lane], id[lane] = P(&e[lane]).Min()
	}
}

func (e laneLoop[T, P]) Reset(active lanes.Mask) {
	for lane := range active.Active() {
		P(&e[lane]).Reset()
	}
}
