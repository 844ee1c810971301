package layout

// This file is for the batched list of package orderedlist. A row there holds one position of the list for
// each lane of a group.

// BlockRows is the number of rows in a row block: the unit in which a batched list sorts and merges.
const BlockRows = 8

// A batched list orders events as pairs of integers, a key and a tag. The key is the time's bits, converted
// from sign and magnitude to two's complement. From the high bits down, the tag holds a sequence number,
// the time's sign bit (which tells -0 from +0), and the id.
const (
	SignShift     = IDBits     // the position of the sign bit in a tag
	SequenceShift = IDBits + 1 // the position of the sequence number in a tag
	// DeletedKey marks a deleted event, and sorts before every event's key.
	DeletedKey = -1 << 63
	// EmptyKey marks an unused row, and sorts after every event's key. Adding 1 to a key never overflows.
	EmptyKey = 1<<63 - 2
)

// A NetworkStep is the opcode of one instruction of a sorting network over a batched list's row blocks. Go
// writes a program of such instructions, and a kernel interprets it. Each opcode is followed by StepOperands
// operands, each of which is the offset in words of a row within a group of lanes.
type NetworkStep uint32

// The opcodes. To compare-exchange two rows is to put the earlier event of each lane into the first row and
// the later into the second.
const (
	StepSortBitonic NetworkStep = iota // sort a bitonic row block: its events rise and then fall, or the reverse
	StepMerge                          // merge two sorted row blocks
	StepQuad                           // StepPair on row blocks 0 and 2, 1 and 3, 0 and 1, 2 and 3
	StepFlip                           // StepPair, with the second row block reversed
	StepFlipQuad                       // StepFlip on row blocks 1 and 2, 0 and 3, and then StepPair on 0 and 1, 2 and 3
	StepPair                           // compare-exchange each row of one row block with the same row of another
	StepSort                           // sort any row block
	StepFillEmpty                      // store EmptyKey in the rows from the first operand up to the second
	StepFillDeleted                    // store DeletedKey in the rows from the first operand up to the second

	// StepOperands is not an opcode, but the number of operands that follow each.
	StepOperands = 4
)
