package layout

import "slices"

// Rows lists the words of a receiver that its kernels keep in rows. They find the others, if
// they need them, in each lane's Go value.
type Rows struct {
	Read    []Run // and never written
	Written []Run
	Slices  []SliceRows
	Tables  []int // the words, in rows or not, that start the slices whose elements the kernels only read
}

// SliceRows lists the words that are kept in rows of each element of one of a model's slices.
type SliceRows struct {
	Header        int // the word of the receiver at which it starts
	Stride        int // the words of an element
	Read, Written []Run
}

// A Run is Count words, which are Stride apart from First on.
type Run struct{ First, Count, Stride int }

// Words lists the words of some runs in rising order.
func Words(lists ...[]Run) (words []int32) {
	for _, r := range slices.Concat(lists...) {
		for i := range r.Count {
			words = append(words, int32(r.First+i*r.Stride))
		}
	}
	slices.Sort(words)
	return words
}
