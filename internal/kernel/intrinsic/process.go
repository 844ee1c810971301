package intrinsic

import "unsafe"

// This file has the intrinsics with which package process is compiled.
//
// In generated code a process is a state machine. A resume point is a place at which it can start or continue,
// and has a number above 0. Its frame is the memory that keeps its variables while it waits. A process's slot is
// the index of its frame.

// A Feature is a set of optional parts of package process, with a bit for each.
type Feature uint

// Use marks the code that needs the features f, which must be a constant.
func Use(Feature) {}

// Uses reports whether the model may need any of the features f, which must be a constant. It is false in the
// event loop of a model that never calls [Use] for one of them, directly or not. The generator then skips an if's body
// that has it as its condition, or as the first operand of &&. Results must not depend on it.
func Uses(Feature) bool { return true }

// Address returns a number above 0 that identifies the variable *p within one replication. In generated code
// the variable must be part of the model.
func Address[T any](p *T) int64 {
	if escapes.always { // moves *p to the heap, since a stack may move
		escapes.pointer = unsafe.Pointer(p)
	}
	return int64(uintptr(unsafe.Pointer(p)))
}

var escapes struct {
	always  bool // false
	pointer unsafe.Pointer
}

// Frames are the frames of a model's processes.
type Frames[S ~[]int] struct {
	BySlot S       // [FrameWords] words for each slot
	fixed  [32]int //nolint:unused // the generator keeps the frames of processes that start only once here, as far as they fit
}

// FrameWords returns the size of a frame. It is 0 outside generated code, where each process has a stack.
func FrameWords() int { return 0 }

// MainPoint is the resume point at which the model's method Main starts.
const MainPoint = 1

// Spawn returns the resume point at which a process starts that runs body. That must be a declared function
// or a method value, whose receiver Spawn stores in the slot's frame.
func Spawn[P any](slot int, body func(P)) (point int) { panic(onlyInGeneratedCode) } //nolint:revive // the names document the call

// SpawnWith is Spawn for a body with an argument, which it stores in the frame too.
func SpawnWith[P, A any](slot int, body func(P, A), argument A) (point int) { //nolint:revive // the names document the call
	panic(onlyInGeneratedCode)
}

// Enter runs the process in a slot from a resume point, and passes p to it if it starts there. Enter
// returns when the process has ended. If the process calls [Suspend] instead, the function that has called
// Enter returns at once. That function must have no results, and its call of Enter must come first.
// The caller must have checked that frames has room for the slot.
func Enter[S ~[]int, P any](frames *Frames[S], slot, point int, p P) { panic(onlyInGeneratedCode) } //nolint:revive // the names document the call

// NewPoint returns a resume point for one call of [Suspend]. It is 0 outside generated code.
func NewPoint(Frequency) int { return 0 }

// A Frequency says how often a call that may wait does. The generator arranges a process's code so that the paths from
// one wait that is certain to the next are the fastest.
type Frequency int

// The frequencies.
const (
	Sometimes Frequency = iota
	Always
)

// Suspend saves the running process's variables in its frame, and leaves the process. [Enter] with the
// same point continues after it.
func Suspend(point int) { panic(onlyInGeneratedCode) } //nolint:revive // the name documents the call
