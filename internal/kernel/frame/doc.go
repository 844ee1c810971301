// Package frame declares the structs through which Go and the kernels of
// package asm talk. Assembly addresses their fields by offset, so the generator
// writes both.
package frame
