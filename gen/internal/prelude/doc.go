// Package prelude has the functions of math and math/bits that the unifier
// inlines in place of the standard ones, whose source is assembly or is full of
// tables and branches. The unifier embeds every file here but this one and the
// tests.
//
// An exported function has the name and signature of the one that it stands
// for. It gives the same result for every input, but for the sign and payload
// of a NaN, and panics for the same inputs. A uint has 64 bits.
//
// # Rules
//
// The code keeps to float64, bool and integer variables, and has no tables,
// closures, generics or recursion. Of the standard library it calls only what
// the unifier implements itself: Float64bits, Float64frombits, Sqrt, Floor,
// Ceil, Trunc, RoundToEven and FMA of math, and RotateLeft64 of math/bits.
//
// It is written for lanes. A short if costs only a select, but a loop runs as
// long as its slowest lane. Integer division, conversion between integers and
// floats, and products of factors wider than 32 bits are slow.
package prelude

import "embed"

// Source has the package's files.
//
//go:embed *.go
var Source embed.FS
