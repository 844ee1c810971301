package resultfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
)

// When a machine dies, any of the writes since the last sync may be missing from the file, and a network file
// system can lose them in any order. Such a torn tail may be dropped, but damage to synced data must be
// reported. The reader tells the two apart by the blocks that follow the first bad block: one that fails a checksum.

// sectorSize is the smallest unit that a disk writes or loses.
const sectorSize = 512

// A damageError is the offset of a bad block that cannot be part of a torn tail.
type damageError int64

func (d damageError) Error() string {
	return fmt.Sprintf("is damaged in the block at byte %d; restore it from a copy, or cut it there (truncate -s %[1]d) and run again", int64(d))
}

// errLostWrite means that the valid blocks end at a bad one that may never have been synced.
var errLostWrite = errors.New("a write has not reached the disk")

// A tail describes a file from its first bad block on.
type tail struct {
	hasHole   bool // the bad block has zeros such as a lost write leaves
	hasBlocks bool // a valid head follows the bad block
	finished  bool // the last goal block after the bad block says that the run has finished
	synced    bool // two goals follow, the second unfinished, so the bad block was synced: see [File.writeGoal]
}

// classifyBadBlock returns errLostWrite or a damageError for the block at the cursor, which has failed a
// checksum.
func (r *Reader) classifyBadBlock() error {
	t, err := r.readTail()
	// A file of format 1 may go for days without a goal, and a finished file has been synced. To truncate
	// either for a flipped bit could drop much that a copy would restore, so in those only a hole of zeros
	// counts as a lost write.
	garbageMayBeLostWrite := r.Header.Format > Format1 && !t.finished
	isHeader := r.offset == int64(preambleSize) // the header is synced before any other block is written
	switch {
	case err != nil:
		return readError(err)
	case !t.hasBlocks, !isHeader && !t.synced && (t.hasHole || garbageMayBeLostWrite):
		return errLostWrite
	}
	return damageError(r.offset)
}

// readTail scans the file from the cursor on, and looks for the head of a block at every byte.
func (r *Reader) readTail() (t tail, err error) {
	in := r.from(r.offset)
	first, err := in.ReadByte()
	t.hasHole = first == 0
	for zeros, goals := 0, 0; err == nil && !t.synced; {
		var head []byte
		if head, err = in.Peek(headSize); err != nil {
			break
		}
		switch kind, length, ok := parseHead(head); {
		case ok && kind == goalBlock:
			unfinished := isUnfinishedGoal(in, length)
			t.hasBlocks, t.finished, t.synced = true, !unfinished, unfinished && goals > 0
			goals++
		case ok:
			t.hasBlocks = true
		case head[0] != 0:
			zeros = 0
		case !t.hasBlocks:
			zeros++
			t.hasHole = t.hasHole || zeros >= sectorSize
		}
		_, err = in.Discard(1)
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return t, err
}

// isUnfinishedGoal reports whether the goal block that comes next in in, whose body has the given length, is
// valid and not yet reached. It peeks only at the fields that all formats share.
func isUnfinishedGoal(in *bufio.Reader, length uint32) bool {
	const maxGoalPrefix = 32
	block, _ := in.Peek(headSize + int(min(length, maxGoalPrefix))) // a block that is cut short fails to parse below
	d := decoder{rest: block[headSize:]}
	var g Goal
	g.parse(&d, Format1)
	return !d.invalid && !g.Reached()
}
