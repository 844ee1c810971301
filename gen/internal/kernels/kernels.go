// Package kernels is the source of every kernel in package asm. Its functions do not do a kernel's
// work: they run in the generator, once for each target, and emit that target's IR through an
// [ir.Builder].
//
// [Groups] lists the kernels. Read tile.go first, since nearly every kernel is a loop over tiles,
// and then lanes.go, which has the simplest kernels. queue.go has what the queues' kernels share.
// By convention, the functions named declare... add fields to the kernel's frame.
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
