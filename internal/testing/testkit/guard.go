package testkit

import (
	"os"
	"testing"
	"unsafe"

	"github.com/lockstep/lockstep/internal/kernel/bitset"
	"github.com/lockstep/lockstep/internal/system/mem"
	"github.com/lockstep/lockstep/lanes"
)

// A Guard hands out buffers that touch a page which faults on any access, so
// that a kernel which strays past one end crashes the test. On systems without
// mprotect the buffers are ordinary.
type Guard struct {
	atStart  bool
	releases []func()
}

// A Cleaner is a *testing.T or a *rapid.T.
type Cleaner interface{ Cleanup(func()) }

// NewGuard returns a guard whose buffers begin just after a guard page if atStart is set, and
// otherwise end just before one. Until the test ends, mem.Words allocates from the guard too,
// so the test must not be parallel. The test's end unmaps all of that memory. Package rt keeps
// its scratch memory from one test to the next, so restore mem.Words before calling a unified function.
func NewGuard(t Cleaner, atStart bool) *Guard {
	if t, ok := t.(*testing.T); ok { // a *rapid.T comes from Check, which has forbidden it already
		forbidParallel(t)
	}
	g := &Guard{atStart: atStart}
	words := mem.Words // allocates for queues, streams, event lists and kernels' scratch memory
	mem.Words = func(n int) []uint64 { return guarded[uint64](g, n, 0) }
	t.Cleanup(func() {
		mem.Words = words
		for _, release := range g.releases {
			release()
		}
	})
	return g
}

// An Element is what a guarded buffer can hold.
type Element interface {
	float64 | int64 | uint64 | uint32
}

// Guarded returns a buffer of n zeroed elements from g.
//
// QEMU faults on the inactive lanes of AVX2's masked loads, which no CPU does.
// Setting LOCKSTEP_TEST_SLACK leaves room for those lanes after the buffer.
func Guarded[T Element](g *Guard, n int) []T {
	if os.Getenv("LOCKSTEP_TEST_SLACK") != "" {
		return guarded[T](g, n, 64)
	}
	return guarded[T](g, n, 0)
}

// guarded is Guarded, with at least slack accessible bytes after the buffer.
func guarded[T Element](g *Guard, n, slack int) []T {
	size := n * int(unsafe.Sizeof(T(0)))
	pages, release := allocateGuarded(size + slack)
	g.releases = append(g.releases, release)
	if !g.atStart {
		pages = pages[len(pages)-size-slack:]
	}
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(pages))), n)
}

// Mask returns an empty mask whose bits are guarded.
func (g *Guard) Mask(width int) lanes.Mask {
	return lanes.Mask(bitset.Over(guarded[uint64](g, bitset.WordsFor(width), 0), width))
}
