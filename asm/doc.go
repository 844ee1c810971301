// Package asm holds Lockstep's hand-scheduled kernels: the vector code for lane arithmetic, random
// variates and queues. Each is generated in AVX-512, AVX2 and NEON assembly, and in a pure-Go form.
//
// It is not for use outside this module, and may change in any release. Every function takes a
// frame, a struct of an internal type that holds the kernel's parameters and results. The caller
// must have checked the lengths of the frame's slices. Package lanes offers the same operations
// safely.
//
// A function runs its kernel on the given ISA, which the CPU must have, and
// returns why the kernel stopped. If the frame's Resume is then not 0, calling
// the function again with the same ISA carries on from that point.
//
// The sources are in gen/internal/kernels. After changing them, run
//
//	go generate ./...
package asm
