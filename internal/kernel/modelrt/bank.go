package modelrt

import (
	"unsafe"

	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/internal/kernel/rows"
	"github.com/lockstep/lockstep/internal/kernel/variates"
	"github.com/lockstep/lockstep/internal/system/mem"
)

// A Bank is the state on which a model's vector kernels work: a replication for each lane.
//
// Each replication is an ordinary Go value, but the kernels keep the words that they use most
// in rows (see package rows). The runner copies words between the two with [Bank.Put]
// and [Bank.Get].
type Bank struct {
	// Generated code passes these fields to its kernels.
	Self    []uint64    // the rows of the replications
	Slices  []SliceRows // the rows of their slices' elements
	Request []uint64    // what a kernel asks of Go when it returns early; see Serve
	Budget  int64       // the most events that a lane may run in one call of the step advance

	// Allowance is the number of bytes by which the vector kernels may still grow slices, in all lanes
	// together. The pure-Go form is not charged.
	Allowance uint64

	lanes         []Lane
	self          rows.Rows
	used, written wordSet // of the words in rows: the ones that the kernels read or write, and the ones that they write
	refills       variates.Batch
}

// NewBank returns a bank with zeroed rows. The lanes' values must lie side by side, and have size
// bytes each. The function capacity is given the byte offset of a slice in a value, and returns
// that slice's largest capacity in any lane.
func NewBank(lanes []Lane, size uintptr, inRows layout.Rows, capacity func(offset uintptr) int) *Bank {
	words := int(size / 8)
	b := &Bank{
		Request: mem.Words(layout.RequestWords),
		lanes:   lanes,
		self:    rows.New(len(lanes), words),
		used:    newWordSet(layout.Words(inRows.Read, inRows.Written), words),
		written: newWordSet(layout.Words(inRows.Written), words),
	}
	b.Self = b.self.Data
	for _, s := range inRows.Slices {
		b.Slices = append(b.Slices, newSliceRows(s, len(lanes), capacity(8*uintptr(s.Header))))
	}
	return b
}

// Values returns the address of the first lane's value, divided by 8.
func (b *Bank) Values() int64 { return int64(uintptr(b.lanes[0].Value) / 8) }

// Stock exists so that the code that earlier releases generated still builds. That code never runs.
func (b *Bank) Stock(int) []uint64 { return nil }

// Grow exists for the same reason as Stock.
func (b *Bank) Grow() {}

// A Span is a range of byte offsets in a replication, with To excluded.
type Span struct{ From, To uintptr }

// Put copies the words of a span that the kernels keep in rows from a lane's Go value to those rows. It does the
// same for the elements of each of b.Slices whose header is in the span.
func (b *Bank) Put(lane int, s Span) {
	value := b.value(lane)
	b.self.Lane(lane).Store(value, b.used.within(s))
	for i := range b.Slices {
		if slice := &b.Slices[i]; slice.isIn(s) {
			slice.put(lane, value)
		}
	}
}

// Get copies the words of a span that the kernels may have changed from the rows to a lane's Go value,
// with the elements of slices as in Put.
func (b *Bank) Get(lane int, s Span) {
	value := b.value(lane)
	b.self.Lane(lane).Load(value, b.written.within(s)) // kernels never write a pointer
	for i := range b.Slices {
		if slice := &b.Slices[i]; slice.isIn(s) {
			slice.get(lane, value)
		}
	}
}

// value returns the words of a lane's Go value.
func (b *Bank) value(lane int) []uint64 {
	return unsafe.Slice((*uint64)(b.lanes[lane].Value), b.self.Words)
}

// A wordSet is a set of word indexes, in which those within a span are found in constant time.
type wordSet struct {
	words      []int32 // in rising order
	countBelow []int32 // for each word of the value, and for its end: how many in the set are lower
}

func newWordSet(words []int32, valueWords int) wordSet {
	s := wordSet{words, make([]int32, valueWords+1)}
	for _, word := range words {
		s.countBelow[word+1] = 1
	}
	for i := range valueWords {
		s.countBelow[i+1] += s.countBelow[i]
	}
	return s
}

// within returns the words of the set that lie in span.
func (s *wordSet) within(span Span) []int32 {
	return s.words[s.countBelow[span.From/8]:s.countBelow[span.To/8]]
}
