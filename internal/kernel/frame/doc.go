// Package frame declares the frames of the kernels in package asm. A frame is the struct that holds
// a kernel's parameters, results and suspended state. Assembly addresses the fields by offset, so
// the generator writes both the structs and the assembly.
package frame
