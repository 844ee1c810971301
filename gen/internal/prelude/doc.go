// Package prelude implements the functions of math and math/bits that the generator's front end inlines
// in place of the standard ones, whose source is assembly or is full of tables and branches. Package
// load type-checks every file here except this one and the tests.
//
// Each exported function has the name and signature of the function that it replaces. It gives the same
// result for every input, except for the sign and payload of a NaN, and panics for the same inputs. A
// uint has 64 bits.
//
// # Rules
//
// The code uses only float64, bool and integer variables, and no tables, closures, generics or
// recursion. From the standard library it calls only what the front end implements itself: Float64bits,
// Float64frombits, Sqrt, Floor, Ceil, Trunc, RoundToEven and FMA of math, and RotateLeft64 of math/bits.
//
// It is written to be fast in lanes. A short if costs only a select, but a loop runs as long as its
// slowest lane. Integer division, conversion between integers and floats, and products of factors wider
// than 32 bits are slow.
//
// A float64 conversion around a product keeps Go's compiler from fusing it with a later addition.
package prelude

import "embed"

// Source holds the package's source files, for package load.
//
//go:embed *.go
var Source embed.FS
