package modelrt

import (
	"unsafe"

	"github.com/lockstep/lockstep/internal/kernel/variates"
	"github.com/lockstep/lockstep/internal/system/bulk"
	"github.com/lockstep/lockstep/internal/system/mem"
)

// A Lane is one replication's Go value, and the services that its kernels need. Where the source
// calls NextEvent, RunsNext, AddEvent, Cancel, Grow or GrowRing of package intrinsic, the pure-Go form calls the Lane's method of
// that name.
type Lane struct {
	Number   int // of the lane, not of its replication
	Value    unsafe.Pointer
	Variates variates.Set
	EventList
	EventLoop

	locals     []int64
	grownBytes uint64   // how much of [Bank.Allowance] this lane has used
	replaced   [][]byte // slices that Grow has replaced, to which a running kernel may still point
}

// An EventList is where the pure-Go form of a step schedules and cancels events. Package event of sim
// defines tags and names.
type EventList interface {
	AddEvent(time float64, tag int64)
	Cancel(name int64)
}

// An EventLoop gives the pure-Go form of the step advance its next event. ok is false when advance must return.
type EventLoop interface {
	NextEvent() (time float64, tag int64, ok bool)
	RunsNext() bool // see sim.Sim.RunsNext
}

// Refill refills a variate buffer. It takes the words of a [variates.Request], and returns the stream's new cursor.
func (l *Lane) Refill(words [variates.RequestWords]int64) int64 {
	return l.Variates.Refill((*variates.Request)(unsafe.Pointer(&words)))
}

// OutOfMemory is the value with which [Lane.Grow] panics if the machine has no room.
type OutOfMemory struct {
	Lane int
	Err  error
}

// Grow does what intrinsic.Grow does, for the slice whose header is at an address: it replaces the slice with
// a copy of the given, greater length. The old slice stays alive until [Lane.ReleaseReplacedSlices].
func (l *Lane) Grow(header unsafe.Pointer, elementSize, length int64) {
	bulk.Copy(l.replace(header, elementSize, length))
}

// GrowRing is [Lane.Grow] for intrinsic.GrowRing.
func (l *Lane) GrowRing(header unsafe.Pointer, elementSize, length, from, to int64) {
	oldLength := int64(len(*(*[]byte)(header)))
	longer, old := l.replace(header, elementSize, length)
	for from != to { // at most twice, since the old ring wraps once, and the new one only where the old one does
		start := from & (oldLength - 1)
		n := min(to-from, oldLength-start)
		bulk.Copy(longer[from&(length-1)*elementSize:], old[start*elementSize:][:n*elementSize])
		from += n
	}
}

// replace gives the slice whose header is at an address a new, zeroed array of the given length. It returns the
// bytes of the new array and of the old one.
func (l *Lane) replace(header unsafe.Pointer, elementSize, length int64) (longer, old []byte) {
	slice := (*[]byte)(header) // its length counts elements, not bytes
	bytes := uint64(length * max(elementSize, 1))
	var words []uint64
	if err := mem.Allocate(bytes, func() { words = make([]uint64, bytes/8+1) }); err != nil {
		panic(OutOfMemory{l.Number, err})
	}
	longer = unsafe.Slice((*byte)(unsafe.Pointer(&words[0])), bytes)
	old = unsafe.Slice(unsafe.SliceData(*slice), int64(len(*slice))*elementSize)
	l.replaced = append(l.replaced, *slice)
	*slice = longer[:length:length]
	return longer, old
}

// Locals returns room for a step's local arrays. It is not cleared.
func (l *Lane) Locals(words int) []int64 {
	if len(l.locals) < words {
		l.locals = make([]int64, words)
	}
	return l.locals
}

// ReleaseReplacedSlices lets the garbage collector free the slices that Grow has replaced. No kernel may be running.
func (l *Lane) ReleaseReplacedSlices() { l.replaced = nil }
