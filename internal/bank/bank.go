// Package bank is where package sim meets the kernels that unify wrote for a
// model: it finds them, and holds the state on which they work.
package bank

import (
	"math/bits"
	"unsafe"

	"github.com/lockstep/lockstep/internal/bulk"
	"github.com/lockstep/lockstep/internal/layout"
	"github.com/lockstep/lockstep/internal/mem"
	"github.com/lockstep/lockstep/lanes"
)

// A Bank holds a struct in each lane twice: word by word in rows, for the kernels,
// and at its home, an ordinary Go value that also keeps its slices alive. The
// owner copies the parts that it needs from one to the other.
type Bank struct {
	Self    []uint64 // the rows
	Request []uint64 // see layout.RequestLane
	Budget  int64    // the argument of a step that has one
	// Allowance is the number of bytes by which Grow may still lengthen slices.
	Allowance uint64

	homes   [][]uint64
	stock   []uint64
	spent   []uint64 // of the allowance, by lane
	retired [][]byte // slices that were replaced, to which a running kernel may still point
}

// New returns a bank of zero rows for the given homes, whose type is aligned to words.
func New[T any](homes []T) *Bank {
	words := int(unsafe.Sizeof(homes[0]) / 8)
	b := &Bank{Self: mem.Words(layout.Pad(len(homes), layout.Row) * words), Request: mem.Words(layout.RequestWords), spent: make([]uint64, len(homes))}
	for i := range homes {
		b.homes = append(b.homes, unsafe.Slice((*uint64)(unsafe.Pointer(&homes[i])), words))
	}
	return b
}

// Stock returns room for the variates that a kernel draws ahead. They last for one call.
func (b *Bank) Stock(words int) []uint64 {
	if len(b.stock) < words {
		b.stock = mem.Words(words)
	}
	return b.stock
}

// A Span is the bytes of a struct from one offset up to another.
type Span struct{ From, To uintptr }

// both returns a span of a lane at home, and the rows from its first word on.
func (b *Bank) both(lane int, s Span) (home, rows []uint64) {
	home = b.homes[lane]
	return home[s.From/8 : s.To/8], b.Self[(lane/layout.Row*len(home)+int(s.From/8))*layout.Row+lane%layout.Row:]
}

// Put copies a span of a lane from its home to the rows.
func (b *Bank) Put(lane int, s Span) {
	home, rows := b.both(lane, s)
	for i, word := range home {
		rows[i*layout.Row] = word
	}
}

// Get copies a span back. It must have been Put since Go last changed a pointer in
// it. Kernels change none, so the collector misses no write.
func (b *Bank) Get(lane int, s Span) {
	home, rows := b.both(lane, s)
	for i := range home {
		home[i] = rows[i*layout.Row]
	}
}

// OverAllowance is the value with which [Bank.Grow] gives up.
type OverAllowance struct{}

// Grow serves a kernel's request as intrinsic.Grow would. A lane for which the
// machine has no room panics. If the allowance is spent, Grow panics with [OverAllowance].
func (b *Bank) Grow() {
	r := b.Request
	for mask := r[layout.RequestMask]; mask != 0; mask &= mask - 1 {
		i := bits.TrailingZeros64(mask)
		lane, word := int(r[layout.RequestLane])+i, uintptr(r[layout.RequestHeaders+i])
		if r[layout.RequestInRows] == 0 {
			b.lengthen(lane, atAddress(8*word), r[layout.RequestLengths+i])
			continue
		}
		b.lengthen(lane, (*[]byte)(unsafe.Pointer(&b.homes[lane][word])), r[layout.RequestLengths+i])
		b.Put(lane, Span{8 * word, 8*word + unsafe.Sizeof([]byte{})})
	}
}

//go:nocheckptr
func atAddress(address uintptr) *[]byte { return (*[]byte)(unsafe.Add(nil, address)) }

// lengthen replaces a slice of any type that holds no pointer. Its length counts
// elements, not bytes.
func (b *Bank) lengthen(lane int, slice *[]byte, length uint64) {
	size := b.Request[layout.RequestElementSize]
	bytes := length * max(size, 1)
	more := bytes - uint64(len(*slice))*size
	if more > b.Allowance {
		panic(OverAllowance{})
	}
	b.Allowance, b.spent[lane] = b.Allowance-more, b.spent[lane]+more
	if err := mem.Check(bytes); err != nil {
		panic(&lanes.Panic{Lane: lane, Message: err.Error()})
	}
	words := make([]uint64, bytes/8+1)
	longer := unsafe.Slice((*byte)(unsafe.Pointer(&words[0])), bytes)
	bulk.Copy(longer, unsafe.Slice(unsafe.SliceData(*slice), uint64(len(*slice))*size))
	b.retired, *slice = append(b.retired, *slice), longer[:length:length]
}

// Refund gives back what a lane has spent of the allowance.
func (b *Bank) Refund(lane int) { b.Allowance, b.spent[lane] = b.Allowance+b.spent[lane], 0 }

// Settle lets go of replaced slices. No kernel may be running.
func (b *Bank) Settle() { b.retired = nil }
