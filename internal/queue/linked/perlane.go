package linked

import "github.com/lockstep/lockstep/lanes"

// PerLane returns a queue that calls a scalar queue in each active lane, one lane
// after another. The constructor's name is for errors.
func PerLane[T any, P Pointer[T]](constructor string, width, capacity int) (*Queue, error) {
	return newQueue[T, P](constructor, width, capacity, func(width int) each[T, P] { return make([]T, width) })
}

// each is the Lanes of a queue that has no vector form.
type each[T any, P Pointer[T]] []T

func (e each[T, P]) WithLane(lane int, f func(*T)) { f(&e[lane]) }

func (e each[T, P]) Insert(active lanes.Mask, time []float64, id []uint32) {
	for lane := range active.Active() {
		P(&e[lane]).Insert(time[lane], id[lane])
	}
}

func (e each[T, P]) DeleteMin(active lanes.Mask, time []float64, id []uint32) {
	for lane := range active.Active() {
		time[lane], id[lane] = P(&e[lane]).DeleteMin()
	}
}

func (e each[T, P]) Min(active lanes.Mask, time []float64, id []uint32) {
	for lane := range active.Active() {
		time[lane], id[lane] = P(&e[lane]).Min()
	}
}

func (e each[T, P]) Reset(active lanes.Mask) {
	for lane := range active.Active() {
		P(&e[lane]).Reset()
	}
}
