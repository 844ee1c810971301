package tree

// A Space is a way to lay out memory. All of them are indexed by word.
type Space uint8

const (
	// Rows is memory of each lane's own. It has groups of sixteen lanes one after
	// the other, and in a group the sixteen copies of a word side by side.
	Rows Space = iota
	// Column is a caller's slice, with one element a lane. It takes no index.
	Column
	// Heap is Go's memory, where an index is an address over 8.
	Heap
	// Common is a slice that all lanes index, and only read. Its word 0 exists.
	Common
	// SmallTable is a cache line of the kernel's own, which all lanes share and read by a permute. It
	// takes no offset, and the index and the value of a Store must be uniform.
	SmallTable
	// Flag is one word of the kernel's own, which all lanes share. The value of a Store must be uniform.
	Flag
)

// A Region is a piece of memory. Regions of the Heap may overlap unless they
// are read-only; others do not.
type Region struct {
	Space    Space
	Name     string // of the frame's slice, which regions of Rows may share
	ReadOnly bool
	Narrow   bool // a Column has elements of 4 bytes
	Words    int  // in each lane of Rows; 0 where all groups use the same rows
	Sized    bool // the words in each lane of Rows are a parameter instead
	Unpadded bool // a receiver's Go value need not start or end on a word
}

// A Field is a word of a receiver, or of the elements of one of its slices. All elements
// of an array or a slice have the same Fields. Two accesses that share no Field never touch
// the same word, and no lane writes a Field of another's.
type Field struct {
	ID   int // it is unique for the receiver's type
	Name string

	// First and Dims give its words in the receiver, or in an element of its slice.
	First int64
	Dims  []Dim
	// Slice is the first Field of the header of the slice that has this one, if that lies in the receiver itself.
	Slice *Field
	// Stride is the number of words in an element of that slice, or 0 if the Field cannot lie apart from it.
	Stride int64

	Unread   bool // no Go code reads it
	InMemory bool // it is not to be kept in a variable

	// Layout is where the kernels keep it.
	Layout Layout
}

// A Dim is an array around a Field. Its elements are Stride words apart.
type Dim struct{ Count, Stride int64 }

// A Layout is a way to keep a Field of a receiver.
type Layout uint8

const (
	// InRows takes one load if the index is the same in all lanes, and else a gather.
	InRows Layout = iota
	// BySelect is InRows, with a load of every element and a choice in place of the gather.
	BySelect
	// InValue leaves the Field in each lane's Go value, where a record's words lie side by side.
	InValue
)

// Count returns the number of the Field's words.
func (f *Field) Count() int64 {
	n := int64(1)
	for _, d := range f.Dims {
		n *= d.Count
	}
	return n
}

// Words lists the Field's words in rising order.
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
