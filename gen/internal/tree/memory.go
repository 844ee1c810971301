package tree

// A Space says what kind of memory a [Region] is. Indexes count words of 8 bytes, except that a Store of
// fewer than 8 bytes indexes the Heap in bytes.
type Space uint8

const (
	// Rows is memory of which each lane has its own copy. A row holds the copies of one word for a group of
	// 16 lanes, side by side. All rows of a group come before those of the next group.
	Rows Space = iota
	// Column is a slice that the kernel's caller passes, with one element for each lane. An access has no
	// index.
	Column
	// Heap is ordinary Go memory. The index of a word is its address divided by 8.
	Heap
	// SharedSlice is a slice that all lanes index and none writes. It is never empty, so inactive lanes can
	// safely read its word 0. An access has no constant offset.
	SharedSlice
	// SmallTable is one cache line that is private to the kernel. All lanes share it, and read it by a
	// permute instruction. An access has no constant offset, and the index and value of a Store must be
	// uniform.
	SmallTable
	// Flag is one word that is private to the kernel and shared by all lanes. The value of a Store must be
	// uniform.
	Flag
)

// A Region is an area of memory that loads and stores address, such as the receiver or a slice argument.
// Two regions of the Heap may alias each other unless one is read-only. No other regions alias.
type Region struct {
	Space       Space
	Name        string // identifies the storage outside the Heap, and names its field in the frame; regions of Rows may share one
	ReadOnly    bool
	Narrow      bool // the elements of a Column have 4 bytes, not 8
	Words       int  // for Rows, the words of each lane; 0 with DynamicSize, or for scratch rows that every group of lanes reuses
	DynamicSize bool // the number of words for each lane of Rows is a kernel parameter, not Words
	Unaligned   bool // the receiver's Go value need not start or end on a word boundary
	// Array is set if the region is a local array, of which a function may have several in the storage named Locals.
	Array *Span
}

// A Span is a range of consecutive words.
type Span struct{ First, Words int64 }

// A Field is the unit of alias analysis and of memory layout. It is one word of a receiver, or of an
// element of one of the receiver's slices. Inside an array or a slice, one Field stands for that word in
// every element.
//
// Two accesses that share no Field never touch the same word, and no lane writes a Field that belongs to
// another lane.
type Field struct {
	ID   int // unique among the Fields of one receiver type
	Name string

	// First and Dims locate the Field's words in the receiver, or in an element of its slice. First is the
	// word's offset when every array index is 0, and Dims lists the enclosing arrays, outermost first.
	First int64
	Dims  []Dim
	// Slice is set if the Field belongs to the elements of a slice whose header lies directly in the
	// receiver. It is the first Field of that header.
	Slice *Field
	// Stride is the number of words in an element of that slice, or 0 if the Field cannot be moved out of
	// the slice into rows.
	Stride int64

	Unread   bool // no Go code outside the kernels reads the Field
	InMemory bool // the optimizer must not promote the Field to a variable

	// Layout says where the vector kernels keep the Field. A function with PureGo set always works on the Go
	// value.
	Layout Layout
}

// A Dim describes one array that encloses a Field: it has Count elements, Stride words apart.
type Dim struct{ Count, Stride int64 }

// A Layout says where a Field of a receiver is stored and how it is accessed.
type Layout uint8

const (
	// InRows keeps the Field in rows. Reading it takes one vector load if the index is uniform, and a gather
	// otherwise.
	InRows Layout = iota
	// BySelect also keeps the Field in rows, but replaces the gather: it loads every element and selects
	// one.
	BySelect
	// InGoValue leaves the Field in the receiver as Go lays it out, where the words of one struct are
	// adjacent.
	InGoValue
)

// Count returns the number of the Field's words in the receiver, or in one element of its slice.
func (f *Field) Count() int64 {
	n := int64(1)
	for _, d := range f.Dims {
		n *= d.Count
	}
	return n
}

// Words lists the offsets of the words that Count counts, in rising order.
func (f *Field) Words() []int64 {
	words := []int64{f.First}
	for _, d := range f.Dims {
		outer := words
		words = nil
		for _, word := range outer {
			for i := range d.Count {
				words = append(words, word+i*d.Stride)
			}
		}
	}
	return words
}
