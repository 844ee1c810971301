// Package intrinsic has the functions through which Lockstep's own plain Go
// speaks to the unifier. Their bodies are what scalar Go runs. Unified code does
// what their comments say.
package intrinsic

import (
	"unsafe"

	"github.com/lockstep/lockstep/internal/system/mem"
)

// Seldom returns its argument. As the whole condition of an if, it moves the
// body out of the way of the code around it, and out of its registers.
func Seldom(condition bool) bool { return condition }

// OutOfLine returns its argument. As the whole condition of an if without an else, it
// marks a body that some models run all the time and others never. The body is moved out
// of the way and has all the registers to itself, so it costs the code around it nothing.
func OutOfLine(condition bool) bool { return condition }

// InMemory keeps a struct in rows, as the type of its first field. A kernel
// would otherwise hold each of its fields in a variable from start to end.
type InMemory struct{}

// OutsideKernel is false in a kernel. What an if runs only when it is true need not be
// in the unifier's subset.
func OutsideKernel() bool { return true }

// Portable is true in the pure-Go form of a model's step alone. As the whole condition of an
// if, it makes the unifier read only one side.
func Portable() bool { return false }

// NextEvent ends a model's event, and begins the next if there is one to run. It is for code
// that is [Portable], as are the next two, and stands for the method of a bank.Lane.
func NextEvent() (time float64, tag int64, ok bool) { panic(onlyInKernels) }

// AddEvent schedules an event.
func AddEvent(float64, int64) { panic(onlyInKernels) }

// Cancel cancels the first event with a name.
func Cancel(int64) { panic(onlyInKernels) }

// CanBuffer is the whole condition of an if whose body returns what [Take] gives. It is true in
// a model's event loop if all that the loop does with that stream is the same Take.
func CanBuffer() bool { return false }

// CanBufferStandard is CanBuffer for a variate without the caller's parameters, which is the second choice.
func CanBufferStandard() bool { return false }

// Take returns a stream's next variate from its buffer. See package internal/kernel/variates.
func Take[Stream, Recipe any](*Stream, Recipe) float64 { panic(onlyInKernels) }

const onlyInKernels = "intrinsic: only the unifier can give this function a meaning"

// Ranked is false in the kernels of a model that cannot reach [GiveRank].
func Ranked() bool { return true }

// GiveRank marks the code that gives an event a rank.
func GiveRank() {}

// Cancels is false in the kernels of a model that cannot reach [MarkCancel].
func Cancels() bool { return true }

// MarkCancel marks the code that cancels an event.
func MarkCancel() {}

// Grow replaces a slice with a longer one that starts with its elements. The rest
// are zero. It panics if the machine has no room.
//
// A kernel returns to Go for this, and goes on where it stopped. The slice must
// be part of a model, and its elements must hold no pointer.
func Grow[T any](slice *[]T, length int) {
	var longer []T
	if err := mem.Allocate(uint64(length)*uint64(unsafe.Sizeof(*new(T))), func() { longer = make([]T, length) }); err != nil {
		panic(err)
	}
	copy(longer, *slice)
	*slice = longer
}
