package layout

// A heap breaks ties of time with a tag: a word with a sequence number in its high bits, and the event's id
// in its low bits.
const (
	// IDBits is the number of low bits of a tag that hold the id.
	IDBits = 32
	// EmptyTag, with a time of +Inf, marks an unused node of the 8-ary heap. It sorts after every event's tag.
	EmptyTag = 1<<63 - 1
)

// ListStep is the number of rows that an ordered list's kernels move between two tests for the end of the
// list. A row is one position of the list, in all lanes of a group. ListStep guard rows lie before the
// events, and as many after them.
const ListStep = 2

// SortedEvents is how many of its earliest events a replication keeps in a sorted array, outside any queue.
// Unified code cannot import this package, so the event list repeats the number and checks that it is equal.
const SortedEvents = 32

// ChecksumRotation is the number of bits by which the hold model's checksum is rotated for each event.
const ChecksumRotation = 23
