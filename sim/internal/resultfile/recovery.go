package resultfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
)

// When a machine dies, any of the writes since the last sync may be missing from the file, and
// a network file system loses them in any order. The reader tells such a torn tail from damage
// to synced data by the blocks that follow the first bad one.

// sectorSize is the least that a disk writes, or loses, at once.
const sectorSize = 512

// A damage is the offset of a block that is wrong, and no torn tail.
type damage int64

func (d damage) Error() string {
	return fmt.Sprintf("is damaged in the block at byte %d; restore it from a copy, or cut it there (truncate -s %[1]d) and run again", int64(d))
}

// errLostWrite ends the sound blocks, at a bad one that may never have been synced.
var errLostWrite = errors.New("a write has not reached the disk")

// A tail describes a file from its first bad block on.
type tail struct {
	hasHole   bool // that block has the zeros that a missing write leaves
	hasBlocks bool // a sound head comes after it
	finished  bool // a goal that was reached comes after it
	synced    bool // an unfinished goal comes after another goal; see [File.writeGoal]
}

// classifyBadBlock returns errLostWrite or a damage, for a block that fails a checksum.
func (r *Reader) classifyBadBlock() error {
	t, err := r.readTail()
	// Format 1 may have no goal for days, and a finished file has been synced. To cut
	// either for a flipped bit could drop much that a copy would restore.
	anyBytes := r.Header.Format > Format1 && !t.finished
	isHeader := r.offset == int64(startSize) // which is synced before any other block is written
	switch {
	case err != nil:
		return unreadable(err)
	case !t.hasBlocks, !isHeader && !t.synced && (t.hasHole || anyBytes):
		return errLostWrite
	}
	return damage(r.offset)
}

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

// isUnfinishedGoal looks at the fields that all formats have, in the goal block that is next.
func isUnfinishedGoal(in *bufio.Reader, length uint32) bool {
	const longest = 32
	block, _ := in.Peek(headSize + int(min(length, longest))) // what is cut off does not parse
	f := fields{rest: block[headSize:]}
	var g Goal
	g.parse(&f, Format1)
	return !f.wrong && !g.Reached()
}
