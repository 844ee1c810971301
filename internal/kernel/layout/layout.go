// Package layout holds the constants on which kernels and the Go code around them must agree, with a file
// for each topic. It imports no other package of this module, so the generator builds even when the
// generated files are broken.
package layout

import (
	"math/bits"

	"golang.org/x/sys/cpu"
)

const (
	// Tile is the number of lanes that one word of a mask covers. Kernels work through the lanes a tile at
	// a time.
	Tile = 64
	// Line is the number of 64-bit words in a cache line, and also the number of lanes in the widest vector.
	// A slice that kernels read without a mask is padded to a multiple of Line.
	Line = 8
	// Row is the number of lanes in a row. The kernels that unify generates keep their state in rows, each of
	// which holds the lanes' copies of one word, side by side. A row is two of the widest vectors, because
	// those kernels may work on two vectors at a time.
	Row = 2 * Line
)

// FewLanes is the maximum width at which a Go loop over the lanes is faster than a call of a kernel.
const FewLanes = 3

// An ISA holds the value of a cpufeat.ISA, for the packages that must not import cpufeat.
type ISA uint8

// PureGo equals cpufeat.Go: no vector instructions.
const PureGo ISA = 0

// Unifiable reports whether this machine lays out Go's values as unified code expects: 64 bits, little-endian.
const Unifiable = bits.UintSize == 64 && !cpu.IsBigEndian

// Pad rounds n up to a multiple of unit.
func Pad(n, unit int) int { return (n + unit - 1) / unit * unit }
