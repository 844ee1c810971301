package modelrt

import (
	"math/bits"
	"unsafe"

	"github.com/lockstep/lockstep/internal/kernel/exit"
	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/internal/kernel/variates"
)

// A vector kernel cannot allocate, and does not make variates for its buffers. When it needs
// either, it describes the need in Bank.Request, and returns to Go, which resumes it afterwards.

// OverAllowance is the value with which [Bank.Serve] panics if a slice would outgrow [Bank.Allowance].
type OverAllowance struct{}

// Serve carries out the request of a kernel that has returned for the reason why. It reports
// whether there was a request, in which case the caller must resume the kernel. Otherwise the kernel has
// ended. Serve may panic with [OutOfMemory] or [OverAllowance].
func (b *Bank) Serve(why exit.Reason) bool {
	if why != exit.Full && why != exit.Empty {
		return false
	}
	for mask := b.Request[layout.RequestMask]; mask != 0; mask &= mask - 1 {
		i := bits.TrailingZeros64(mask)
		lane, operands := int(b.Request[layout.RequestLane])+i, b.Request[layout.RequestOperands+i:]
		if why == exit.Full {
			b.growSlice(lane, operands)
			continue
		}
		var words [variates.RequestWords]uint64
		for j := range words {
			words[j] = operands[j*layout.Row]
		}
		operands[0] = uint64(b.refills.Refill(&b.lanes[lane].Variates, (*variates.Request)(unsafe.Pointer(&words))))
	}
	b.refills.Flush()
	return true
}

// growSlice gives a lane's slice a new length. The lane's operands, which [layout.RequestOperands]
// describes, are at every [layout.Row] words from the start of operands.
// It charges the growth to the Allowance, and copies a header that is in the value to the rows.
func (b *Bank) growSlice(lane int, operands []uint64) {
	l, flags := &b.lanes[lane], b.Request[layout.RequestFlags]
	elementSize, inValue := b.Request[layout.RequestElementSize], flags&layout.InReceiver != 0
	offset, length := 8*uintptr(operands[0]), operands[layout.Row]
	header := pointerTo(offset)
	if inValue {
		header = unsafe.Add(l.Value, offset)
	}
	added := length*max(elementSize, 1) - uint64(len(*(*[]byte)(header)))*elementSize
	if added > b.Allowance {
		panic(OverAllowance{})
	}
	b.Allowance, l.grownBytes = b.Allowance-added, l.grownBytes+added
	if flags&layout.IsRing != 0 {
		l.GrowRing(header, int64(elementSize), int64(length), int64(operands[2*layout.Row]), int64(operands[3*layout.Row]))
	} else {
		l.Grow(header, int64(elementSize), int64(length))
	}
	if inValue {
		b.Put(lane, Span{offset, offset + unsafe.Sizeof([]byte{})})
	}
}

//go:nocheckptr
func pointerTo(address uintptr) unsafe.Pointer { return unsafe.Add(nil, address) }

// ReturnAllowance adds what a lane has used back to the Allowance, when its replication is over.
func (b *Bank) ReturnAllowance(lane int) {
	l := &b.lanes[lane]
	b.Allowance, l.grownBytes = b.Allowance+l.grownBytes, 0
}
