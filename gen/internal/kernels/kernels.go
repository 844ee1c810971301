// Package kernels is the one source of every kernel in package asm. Each
// function here runs once for each target, and emits that target's code.
package kernels

import "github.com/lockstep/lockstep/gen/internal/compile"

// Groups returns all kernels.
func Groups() []compile.Group {
	return []compile.Group{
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
