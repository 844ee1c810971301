// Package bank is where package sim meets the kernels that unify wrote for a
// model: it finds them, and holds the state on which they work.
package bank

import (
	"math/bits"
	"unsafe"

	"github.com/lockstep/lockstep/internal/kernel/exit"
	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/internal/kernel/variates"
	"github.com/lockstep/lockstep/internal/system/mem"
)

// A Bank holds a struct in each lane. That is an ordinary Go value, of which vector kernels keep
// some words in rows instead. The owner copies those that it needs from one to the other.
type Bank struct {
	Self    []uint64 // the rows
	Slices  []SliceRows
	Request []uint64 // see layout.RequestLane
	Budget  int64    // the argument of a step that has one
	// Allowance is the number of bytes by which vector kernels may still lengthen slices.
	Allowance uint64

	lanes         []Lane
	words         int // of a value
	used, written wordSet
	refills       variates.Batch
}

// A wordSet is some words of a value.
type wordSet struct {
	words []int32
	below []int32 // for each word of the value, and its end: how many of them come before it
}

func newWordSet(words []int32, all int) wordSet {
	s := wordSet{words, make([]int32, all+1)}
	for _, word := range words {
		s.below[word+1] = 1
	}
	for i := range all {
		s.below[i+1] += s.below[i]
	}
	return s
}

func (s *wordSet) within(span Span) []int32 { return s.words[s.below[span.From/8]:s.below[span.To/8]] }

// New returns a bank of zero rows for some lanes, whose values lie side by side and have so many bytes each.
// Capacity gives the greatest capacity of the slice at an offset in them.
func New(lanes []Lane, size uintptr, rows layout.Rows, capacity func(offset uintptr) int) *Bank {
	words := int(size / 8)
	b := &Bank{
		Self: mem.Words(layout.Pad(len(lanes), layout.Row) * words), Request: mem.Words(layout.RequestWords), lanes: lanes, words: words,
		used: newWordSet(layout.Words(rows.Read, rows.Written), words), written: newWordSet(layout.Words(rows.Written), words),
	}
	for _, s := range rows.Slices {
		b.Slices = append(b.Slices, newSliceRows(s, len(lanes), capacity(8*uintptr(s.Header))))
	}
	return b
}

// Values returns the address, over 8, of the first lane's value.
func (b *Bank) Values() int64 { return int64(uintptr(b.lanes[0].Value) / 8) }

// Stock is for the code that earlier releases wrote, which must build but never runs.
func (b *Bank) Stock(int) []uint64 { return nil }

// Grow is like Stock.
func (b *Bank) Grow() {}

// A Span is the bytes of a struct from one offset up to another.
type Span struct{ From, To uintptr }

// both returns a lane's value, and the rows from its first word on.
func (b *Bank) both(lane int) (value, rows []uint64) {
	return unsafe.Slice((*uint64)(b.lanes[lane].Value), b.words), rowsOf(b.Self, b.words, lane)
}

// rowsOf returns the part of rows that starts at a lane's first word, given the number of words in each lane.
func rowsOf(rows []uint64, words, lane int) []uint64 {
	return rows[lane/layout.Row*words*layout.Row+lane%layout.Row:]
}

// Put copies a span of a lane from its value to the rows, with the elements of the slices in it.
func (b *Bank) Put(lane int, s Span) {
	value, rows := b.both(lane)
	for _, i := range b.used.within(s) {
		rows[int(i)*layout.Row] = value[i]
	}
	for i := range b.Slices {
		if slice := &b.Slices[i]; slice.isIn(s) {
			slice.put(lane, value)
		}
	}
}

// Get copies back what the kernels may have changed. That is never a pointer, so the collector misses no write.
func (b *Bank) Get(lane int, s Span) {
	value, rows := b.both(lane)
	for _, i := range b.written.within(s) {
		value[i] = rows[int(i)*layout.Row]
	}
	for i := range b.Slices {
		if slice := &b.Slices[i]; slice.isIn(s) {
			slice.get(lane, value)
		}
	}
}

// OverAllowance is the value with which [Bank.Serve] gives up.
type OverAllowance struct{}

// Serve does what a kernel has yielded for, and reports false if the kernel has ended instead. A lane
// for which the machine has no room panics. If the allowance is spent, Serve panics with [OverAllowance].
func (b *Bank) Serve(why exit.Reason) bool {
	if why != exit.Full && why != exit.Empty {
		return false
	}
	for mask := b.Request[layout.RequestMask]; mask != 0; mask &= mask - 1 {
		i := bits.TrailingZeros64(mask)
		lane, operands := int(b.Request[layout.RequestLane])+i, b.Request[layout.RequestOperands+i:]
		if why == exit.Full {
			b.grow(lane, uintptr(operands[0]), operands[layout.Row])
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

func (b *Bank) grow(lane int, word uintptr, length uint64) {
	l, size, inReceiver := &b.lanes[lane], b.Request[layout.RequestElementSize], b.Request[layout.RequestInReceiver] != 0
	header := atAddress(8 * word)
	if inReceiver {
		header = unsafe.Add(l.Value, 8*word)
	}
	more := length*max(size, 1) - uint64(len(*(*[]byte)(header)))*size
	if more > b.Allowance {
		panic(OverAllowance{})
	}
	b.Allowance, l.spent = b.Allowance-more, l.spent+more
	if l.Grow(header, int64(size), int64(length)); inReceiver {
		b.Put(lane, Span{8 * word, 8*word + unsafe.Sizeof([]byte{})})
	}
}

//go:nocheckptr
func atAddress(address uintptr) unsafe.Pointer { return unsafe.Add(nil, address) }

// Refund gives back what a lane has spent of the allowance.
func (b *Bank) Refund(lane int) {
	l := &b.lanes[lane]
	b.Allowance, l.spent = b.Allowance+l.spent, 0
}
