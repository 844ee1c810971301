package rt

import (
	"sync"
	"unsafe"

	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/internal/system/mem"
	"github.com/lockstep/lockstep/lanes/source"
)

// Kernels hold addresses as plain integers. Doing so is sound because Go moves
// nothing but stacks: what a kernel can reach is made to escape to the heap
// here, and is kept alive until the call ends.

// scratch is the memory that one call needs beside the kernel's frame of arguments.
type scratch struct {
	keptAlive []unsafe.Pointer
	words     []uint64
	used      int    // how many of words are allocated
	spans     []span // see overlap.go
}

var scratchPool = sync.Pool{New: func() any { return new(scratch) }}

// workspace returns the call's scratch, and takes one from scratchPool if the call has none.
func (c *Call) workspace() *scratch {
	if c.scratch == nil {
		c.scratch, c.pooled = scratchPool.Get().(*scratch), true
	}
	return c.scratch
}

// release empties the call's scratch for the next call.
func (c *Call) release() {
	s := c.scratch
	clear(s.keptAlive)
	s.keptAlive, s.used, s.spans = s.keptAlive[:0], 0, s.spans[:0]
	if c.pooled {
		scratchPool.Put(s)
	}
}

// keepAlive keeps what p points to on the heap until the call ends, and returns its address.
func (c *Call) keepAlive(p unsafe.Pointer) int64 {
	s := c.workspace()
	s.keptAlive = append(s.keptAlive, p)
	return int64(uintptr(p))
}

// allocate returns scratch words that start on a cache line. They are not cleared.
func (c *Call) allocate(words int) []uint64 {
	s := c.workspace()
	s.used += layout.Pad(words, layout.Line)
	if s.used > len(s.words) {
		s.words = mem.Words(s.used) // earlier allocations stay in the old words, but the next call will fit in these
	}
	return s.words[s.used-layout.Pad(words, layout.Line):][:words]
}

// Locals returns rows for a kernel's local arrays, which have the given number of words. They are for one
// group of [layout.Row] lanes, whatever the width, and are not cleared.
func (c *Call) Locals(words int) []uint64 { return c.allocate(words * layout.Row) }

// Elements returns the address of a slice's elements, and keeps them alive on the heap until the call ends.
func Elements[T any](c *Call, s []T) int64 { return c.keepAlive(unsafe.Pointer(unsafe.SliceData(s))) }

// Table returns the address of a package-level variable.
func Table[T any](variable *T) int64 { return int64(uintptr(unsafe.Pointer(variable))) }

// Exposed returns the address of a variable that the program lists as exposed.
func Exposed(path, name string) int64 { return int64(uintptr(source.Find(path).Variable(name))) }

// Copy returns the address of a copy of x. The garbage collector does not see pointers in
// the copy, so the caller must call [Keep] on x when the kernel has returned.
func Copy[T any](c *Call, x T) int64 {
	copied := unsafe.Pointer(unsafe.SliceData(c.allocate(int(unsafe.Sizeof(x))/8 + 1)))
	copy(bytesAt(copied, unsafe.Sizeof(x)), bytesAt(unsafe.Pointer(&x), unsafe.Sizeof(x)))
	return c.keepAlive(copied)
}

// Keep keeps what x points to off the stack, and alive until the call of Keep.
func Keep[T any](x T) {
	if escape.never {
		escape.to = x
	}
}

// escape is never written, but the compiler cannot know that, so a value that Keep would store there escapes.
var escape struct {
	never bool
	to    any
}

func bytesAt(p unsafe.Pointer, size uintptr) []byte { return unsafe.Slice((*byte)(p), size) }

// Peek returns the word at the address 8*i. Some of its bytes may belong to another
// goroutine's variable, so the race detector must ignore the read.
//
//go:norace
//go:nocheckptr
func Peek(i int64) uint64 { return *(*uint64)(unsafe.Add(nil, 8*i)) }

// Poke writes the low bits of x at an address.
//
//go:nocheckptr
func Poke[T uint8 | uint16 | uint32 | uint64](address, x int64) {
	*(*T)(unsafe.Add(nil, address)) = T(x)
}
