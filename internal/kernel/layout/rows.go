package layout

import "slices"

// Rows lists which words of a method's receiver its kernels keep in rows. A row holds the copies of one word
// for [Row] lanes, side by side. A kernel that needs any other word finds it in each lane's Go value. Words
// are numbered from the start of the receiver.
type Rows struct {
	Read    []Run // the words that are read and never written
	Written []Run // the words that are written, and perhaps read too
	Slices  []SliceRows

	// ReadOnlySlices has no bearing on the rows. It tells the runner which slices the lanes may share: those
	// whose elements the kernels read and never write, outside arrays and other slices. Each is given as the
	// word at which its header starts.
	ReadOnlySlices []int
}

// SliceRows lists, for one slice in a model, which words of each element are kept in rows.
type SliceRows struct {
	Header        int // the word of the receiver at which the slice's header starts
	Stride        int // the size of an element in words
	Read, Written []Run
}

// A Run stands for the Count words First, First+Stride, First+2*Stride and so on.
type Run struct{ First, Count, Stride int }

// Words returns the numbers of all words in the given runs, in increasing order.
func Words(lists ...[]Run) (words []int32) {
	for _, r := range slices.Concat(lists...) {
		for i := range r.Count {
			words = append(words, int32(r.First+i*r.Stride))
		}
	}
	slices.Sort(words)
	return words
}
