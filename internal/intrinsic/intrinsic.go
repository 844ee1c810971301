// Package intrinsic has the functions through which Lockstep's own plain Go
// speaks to the unifier. Their bodies are what scalar Go runs. Unified code does
// what their comments say.
package intrinsic

import (
	"sync/atomic"
	"unsafe"

	"github.com/lockstep/lockstep/internal/mem"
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

// Borrow returns its argument. In a kernel, all lanes of a vector get the same
// answer: the argument of one in which it is not negative, or else -1. So lanes can
// do together what one of them must do now, and the others would do later. It is
// only for work on whose timing no result depends.
func Borrow(need int) int { return need }

// Ranked is false in the kernels of a model that cannot reach [GiveRank].
func Ranked() bool { return true }

// GiveRank marks the code that gives an event a rank.
func GiveRank() {}

// Cancels is false in the kernels of a model that cannot reach [MarkCancel].
func Cancels() bool { return true }

// MarkCancel marks the code that cancels an event.
func MarkCancel() {}

// Halted reads a flag. In a kernel, whose events are short, it is false.
func Halted(flag *atomic.Bool) bool { return flag.Load() }

// Grow replaces a slice with a longer one that starts with its elements. The rest
// are zero. It panics if the machine has no room.
//
// A kernel returns to Go for this, and goes on where it stopped. The slice must
// be part of a model, and its elements must hold no pointer.
func Grow[T any](slice *[]T, length int) {
	if err := mem.Check(uint64(length) * uint64(unsafe.Sizeof(*new(T)))); err != nil {
		panic(err)
	}
	longer := make([]T, length)
	copy(longer, *slice)
	*slice = longer
}
