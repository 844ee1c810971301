package layout

import "slices"

// Rows lists the words of a receiver that its kernels keep in rows. They find the others, if
// they need them, in each lane's Go value.
type Rows struct {
	Read    []Run // and never written
	Written []Run
	Tables  []int // the words, in rows or not, that start the slices whose elements the kernels only read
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
