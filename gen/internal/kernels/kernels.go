// Package kernels is the source of every kernel in package asm. Its functions do not do a kernel's
// work: they run in the generator, once for each target, and emit that target's IR through an
// [ir.Builder].
//
// [Groups] lists the kernels. Read tile.go first, since nearly every kernel is a loop over tiles,
// and then lanes.go, which has the simplest kernels. queue.go has what the queues' kernels share.
// By convention, the functions named declare... add fields to the kernel's frame, the Go struct
// that is its one argument. A field's description becomes its comment in package frame.
//
// The files use these terms:
//
//   - A tile is the 64 lanes that one word of a mask covers, and a vector is as many consecutive
//     lanes as fit in a register. A lane's offset is its position within its tile.
//   - A slice is padded if it is long enough to be read and written in whole vectors, without a mask.
//   - An event in a queue is a time and a tag. The tag's low 32 bits are the event's id. Its high
//     bits, if the queue needs them, hold a sequence number that breaks ties between equal times.
//   - A lane of a queue has a hole if its first event has been deleted, but the slot has not been
//     refilled yet.
//   - A group is the lanes that a list stores together: eight in the ordered list, and one vector's in
//     the batched list. A row holds one event from each lane of a group, side by side.
package kernels

import "github.com/lockstep/lockstep/gen/internal/codegen"

// Groups returns all kernels.
func Groups() []codegen.Group {
	return []codegen.Group{
		{Name: "lanes", Kernels: laneKernels()},
		{Name: "random", Kernels: randomKernels},
		{Name: "front", Kernels: frontKernels},
		{Name: "list", Kernels: listKernels},
		{Name: "batch", Kernels: batchKernels},
		{Name: "heap", Kernels: heapKernels},
		{Name: "binary", Kernels: binaryKernels},
		{Name: "lengths", Kernels: lengthKernels},
		{Name: "hold", Kernels: holdKernels},
		{Name: "markov", Kernels: markovKernels},
	}
}
