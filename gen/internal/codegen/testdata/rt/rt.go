// Package rt stands in for lanes/rt, which imports generated code.
package rt

import "unsafe"

// Peek returns the word whose address is 8 times the index.
func Peek(index int64) uint64 { return *(*uint64)(unsafe.Add(nil, 8*index)) }

// Poke writes x at an address.
func Poke[T uint8 | uint16 | uint32 | uint64](address, x int64) {
	*(*T)(unsafe.Add(nil, address)) = T(x)
}
