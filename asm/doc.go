// Package asm holds Lockstep's generated kernels, each in AVX-512, AVX2 and
// NEON assembly and in Go.
//
// It is not for use outside this module, and may change in any release: every
// function takes a frame of an internal type, whose slices the caller must have
// checked. Package lanes offers the same operations safely.
//
// A function runs its kernel on the given ISA, which the CPU must have, and
// returns why the kernel stopped. If the frame's Resume is then not 0, calling
// the function again with the same ISA carries on from that point.
//
// The sources are in gen/internal/kernels. After changing them, run
//
//	go generate ./...
package asm
