// Gen writes the kernels of package asm, each in AVX-512, AVX2 and NEON assembly and in Go, and their
// frames in internal/kernel/frame. A kernel is a function that works on many lanes at once, and its
// frame is the struct that holds its arguments. It is run by
//
//	go generate ./...
//
// and is never linked into a user's program.
//
// # The pipeline
//
// The packages below this directory form one compiler with two inputs. This command compiles
// Lockstep's hand-scheduled kernels. Package gen/unify, which cmd/unify runs, compiles the
// plain Go that a user has marked. Both produce the same masked vector IR, and share every later
// stage. The packages named here are in gen/internal.
//
//	marked Go source
//	  |
//	  |  1. load                  load       type-checks packages and finds the directives
//	  |  2. front end             frontend   translates Go into a tree for one lane (package tree)
//	  |  3. optimizer             opt        runs the table of passes over the tree
//	  |  4. lowering              lower      turns the tree into vector IR, adding masks
//	  v
//	vector IR (package ir)  <--   kernels    the hand-scheduled kernels enter here
//	  |
//	  |  5. register allocation   regalloc   for assembly only; package cfg computes liveness
//	  |  6. back ends             x86        AVX-512 and AVX2
//	  |                           neon       arm64
//	  |                           purego     Go, with one lane to a vector
//	  |  7. glue                  glue       writes the Go that calls a user's kernels
//	  v
//	generated files
//
// Package codegen drives stages 5 and 6, and writes the frames and the dispatch functions. The other
// packages support the stages:
//
//	subset        says which Go the generator accepts, for load and the front end
//	prelude       plain Go for the functions of math and math/bits, for the front end
//	copycheck     warns of copies that a user's code changes and then drops
//	explain       estimates the cost of a user's lines
//	treetogo      writes a model's pure-Go form straight from the tree
//	accessgroup   finds memory accesses that can share addresses, for x86 and neon
//	listing       formats assembly text, for x86 and neon
//	randprog      generates random programs for the tests of gen/unify
//
// docs/internals/generator.md describes each stage, and how to add a kernel or an operation.
package main
