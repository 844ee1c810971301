// Package intrinsic declares functions that have a special meaning to the generator, for use in Lockstep's own
// source. Ordinary Go runs their bodies. The generator recognizes them by name, in gen/internal, and does what
// their comments say instead.
//
// The generator is the compiler behind the command unify. It compiles a subset of Go to SIMD kernels, and to a
// pure-Go form: generated Go that runs one lane at a time.
package intrinsic

import (
	"unsafe"

	"github.com/lockstep/lockstep/internal/system/mem"
)

// Seldom returns condition. As the whole condition of an if, it marks the body as rarely run. The generator
// moves the body out of the hot path, and does not let it take registers from the surrounding code.
func Seldom(condition bool) bool { return condition }

// OutOfLine returns condition. As the whole condition of an if, it marks a body that some
// models run all the time and others never. The generator moves the body out of the hot path and gives it all
// the registers, so it costs the surrounding code nothing.
func OutOfLine(condition bool) bool { return condition }

// AnyLane returns condition. In a vector kernel it is true in all active lanes if condition is true in any, so a
// branch or a loop on it needs no mask. The code must be right for a lane whose own condition is false.
func AnyLane(condition bool) bool { return condition }

// InMemory is a marker. As the type of a struct's first field, it makes a kernel load and store the struct's
// fields where it uses them. A kernel would otherwise hold each field in a variable from start to end.
type InMemory struct{}

// OutsideKernel is true when the source runs as written. It is false in all generated code, including the
// pure-Go form. Code that runs only when it is true need not be in the generator's subset of Go.
func OutsideKernel() bool { return true }

// PureGo is true only in the pure-Go form of a model. When it is the whole condition of an if, the generator
// reads only the branch that is taken.
func PureGo() bool { return false }

// NextEvent ends the running event and begins the next. ok is false if there is none to run. It may be called
// only in the pure-Go form (see [PureGo]), where it becomes a call of modelrt.Lane's NextEvent.
func NextEvent() (time float64, tag int64, ok bool) { panic(onlyInGeneratedCode) }

// RunsNext implements sim.Sim.RunsNext. Like [NextEvent], it is only for the pure-Go form.
func RunsNext() bool { panic(onlyInGeneratedCode) }

// AddEvent schedules an event with the given time and tag (see sim's package event). Like [NextEvent], it is
// only for the pure-Go form.
func AddEvent(float64, int64) { panic(onlyInGeneratedCode) }

// Cancel cancels the earliest event with the given name. Like [NextEvent], it is only for the pure-Go form.
func Cancel(int64) { panic(onlyInGeneratedCode) }

// CanBuffer reports whether a variate can come from a variate buffer, in which Go computes a stream's variates
// ahead. It must be the whole condition of an if whose body returns the result of [Take]. It is true in a
// model's event loop if every use of that Take's stream in the loop is a Take with the same recipe, and that
// recipe cannot change for that stream during the loop. The stream must also be known to lie in the model,
// outside its waiting lines and pools.
func CanBuffer() bool { return false }

// CanBufferStandard is CanBuffer for a standard variate, which the caller then scales by its own parameters.
// The generator prefers CanBuffer where both are possible.
func CanBufferStandard() bool { return false }

// Take returns the next variate from a stream's variate buffer. The recipe says which distribution the buffer
// holds. See package internal/kernel/variates.
func Take[Stream, Recipe any](*Stream, Recipe) float64 { panic(onlyInGeneratedCode) }

const onlyInGeneratedCode = "intrinsic: only the generator can give this function a meaning"

// Ranked reports whether events may have ranks. It is false in the kernels of a model that never calls
// [GiveRank], directly or not, so those kernels omit the code for ranks.
func Ranked() bool { return true }

// GiveRank marks the code that gives an event a rank.
func GiveRank() {}

// Cancels reports whether events may be cancelled. It is false in the kernels of a model that never calls
// [MarkCancel], directly or not, so those kernels omit the code for cancels.
func Cancels() bool { return true }

// MarkCancel marks the code that cancels an event.
func MarkCancel() {}

// Grow replaces *slice with a slice of the given, greater length. The old elements are copied and the rest are
// zero. It panics if the machine lacks the memory.
//
// A kernel returns to Go for this, and then resumes. The slice must be part of a model, and its elements must
// hold no pointer.
func Grow[T any](slice *[]T, length int) {
	longer := allocate[T](length)
	copy(longer, *slice)
	*slice = longer
}

// GrowRing is [Grow] for the items of a ring buffer, whose old and new lengths are 0 or powers of two. It keeps
// only the elements from to to-1, each at its index modulo the length.
func GrowRing[T any](items *[]T, length, from, to int) {
	old, longer := *items, allocate[T](length)
	for i := from; i != to; i++ {
		longer[i&(length-1)] = old[i&(len(old)-1)]
	}
	*items = longer
}

func allocate[T any](length int) (slice []T) {
	if err := mem.Allocate(uint64(length)*uint64(unsafe.Sizeof(*new(T))), func() { slice = make([]T, length) }); err != nil {
		panic(err)
	}
	return slice
}
