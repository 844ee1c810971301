// Package layout holds the numbers on which the kernels and the Go code around
// them must agree. It imports nothing, so the generator builds whatever state
// the generated files are in.
package layout

import (
	"math/bits"

	"golang.org/x/sys/cpu"
)

const (
	// Tile is the number of lanes that one word of a mask covers.
	Tile = 64
	// Line is the number of words in a cache line, and of lanes in the widest
	// vector. A slice that kernels read without a mask is padded to it.
	Line = 8
	// Row is the number of lanes whose copies of a word lie side by side in the
	// state of unified code, which may work on two vectors at a time.
	Row = 2 * Line
)

// An ISA is the value of a cpufeat.ISA, for the packages that lie below cpufeat.
type ISA uint8

// PureGo is the ISA without vectors.
const PureGo ISA = 0

// Block is the most variates that are drawn ahead at a time. It is a power of two.
const Block = 256

// SortedEvents is how many of its earliest events a replication keeps in a sorted array.
// Unified code cannot import this package, so the event list repeats the number, and checks it.
const SortedEvents = 32

// FewLanes is the most lanes that Go serves sooner one by one than by calling a kernel.
const FewLanes = 3

// A heap orders equal times by a tag: an insertion count above the event's id.
const (
	IDBits = 32
	// EmptyTag, with a time of +Inf, marks an unused node of the 8-ary heap.
	// It comes after every event's tag.
	EmptyTag = 1<<63 - 1
)

// GeneratorTile is the words of a tile of random generators: a row for each of the four
// words of their state.
const GeneratorTile = 4 * Tile

// ListStep is the number of rows that an ordered list's kernels move between
// tests for the end. As many guard rows lie before and behind the events.
const ListStep = 2

// BlockRows is the number of rows in a block of a batched list.
const BlockRows = 8

// A batched list orders events as pairs of integers. The key is the time, as sign
// and magnitude turned into two's complement. The tag has an insertion count above
// the time's sign, which tells -0 from +0, and the id.
const (
	SignShift  = IDBits
	StampShift = IDBits + 1
	// DeadKey comes before every event's key, and EmptyKey after. Adding 1 to a key
	// never overflows.
	DeadKey  = -1 << 63
	EmptyKey = 1<<63 - 2
)

// A Step is one part of a sorting network over a batched list's blocks. In a program,
// it is followed by StepOperands places, each the word at which a row starts in a group.
type Step uint32

// The steps. To order two rows is to put the earlier event of each lane into the first.
const (
	StepFinish   Step = iota // sort a block whose events rise and then fall, or the reverse
	StepMerge                // merge two sorted blocks
	StepQuad                 // StepPair on blocks 0 and 2, 1 and 3, 0 and 1, 2 and 3
	StepFlip                 // StepPair, with the second block upside down
	StepFlipQuad             // StepFlip on blocks 1 and 2, 0 and 3, and then StepPair on 0 and 1, 2 and 3
	StepPair                 // order the rows of one block with those of another
	StepSort                 // sort any block
	StepEmpty                // give EmptyKey to the rows from one place up to another
	StepBury                 // the same with DeadKey

	StepOperands = 4
)

// The words of what a kernel asks of Go: longer slices, or more variates.
const (
	RequestLane        = 0 // the first of the vector
	RequestMask        = 1 // a bit for each of its lanes that asks
	RequestElementSize = 2 // of the slices, in bytes
	RequestInReceiver  = 3 // 1 if their headers are in the receiver, and 0 if they are in the Heap
	// The operands have a row each. For a slice they are the word at which its header starts, and
	// its new length. For variates they are a variates.Request, whose first word Go replaces with its answer.
	RequestOperands = Row
	RequestWords    = RequestOperands + 12*Row
)

// CallerShift divides the word in which a kernel reports a panic. Below it is the number of the fault, and
// above it 0, or the number from 1 of the user's call that has led there.
const CallerShift = 24

// Unifiable says whether this machine lays out Go's values as unified code expects.
const Unifiable = bits.UintSize == 64 && !cpu.IsBigEndian

// ChecksumRotation is the rotation in the hold model's checksum.
const ChecksumRotation = 23

// Pad rounds n up to a multiple of unit.
func Pad(n, unit int) int { return (n + unit - 1) / unit * unit }
