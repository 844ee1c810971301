package orderedlist

import (
	"math"

	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/internal/queue"
	"github.com/lockstep/lockstep/internal/system/bulk"
)

// A rowBlock identifies a block of layout.BlockRows consecutive rows, by its index in the storage.
// In the batched list, "block" always means such a block of rows.
type rowBlock uint32

// blockStorage is the storage of a [Batched]. The lanes are split into groups of one vector, and
// each group's rows are contiguous: a row's keys, then its tags (see [entry]), then the next row. A
// block has the same role in every group, which [levels] records.
type blockStorage struct {
	words      []uint64
	columns    int // lanes in a group
	stride     int // words in a group
	blockCount int // blocks in a group
}

// chooseISA returns the widest ISA, up to isa, whose vectors width lanes would fill to at least
// five eighths, and the number of lanes in such a vector. Emptier vectors would waste too much
// memory.
func chooseISA(isa cpufeat.ISA, width int) (_ cpufeat.ISA, lanes int) {
	fills := func(lanes int) bool { return 8*width >= 5*layout.Pad(width, lanes) }
	switch {
	case isa == cpufeat.AVX512 && fills(8):
		return isa, 8
	case isa >= cpufeat.AVX2 && fills(4):
		return cpufeat.AVX2, 4
	case isa == cpufeat.NEON && fills(2):
		return isa, 2
	}
	return cpufeat.Go, 1
}

// wordsPerLane returns the number of words that each lane takes.
func (s *blockStorage) wordsPerLane() int { return s.stride / s.columns }

// rowOffset returns the offset, in words from the start of a group, of a row of block b.
func (s *blockStorage) rowOffset(b rowBlock, row int) int {
	return (int(b)*layout.BlockRows + row) * 2 * s.columns
}

// An entry is one lane's event in a row. The key is the time, as an integer of the same order. The
// tag breaks ties: from the top down it holds the sequence number, the time's sign bit and the id.
// Package layout defines the encoding.
type entry struct{ key, tag int64 }

var empty = entry{key: layout.EmptyKey}

func (e entry) before(f entry) bool { return e.key < f.key || e.key == f.key && e.tag < f.tag }

// sequenceBits returns the top bits of the tag for sequence number seq. Tags compare as signed
// integers, so number 0 maps to the minimum.
func sequenceBits(seq uint64) int64 {
	return int64(seq<<layout.SequenceShift) + math.MinInt64
}

// A column is one lane's view of the storage.
type column struct {
	*blockStorage
	start int
}

func (s *blockStorage) column(lane int) column {
	return column{s, lane/s.columns*s.stride + lane%s.columns}
}

// index returns the index in c.words of the lane's key in a row. Rows are counted through the
// listed blocks, as if those were consecutive.
func (c column) index(blocks []rowBlock, row int) int {
	return c.start + c.rowOffset(blocks[row/layout.BlockRows], row%layout.BlockRows)
}

func (c column) get(blocks []rowBlock, row int) entry {
	i := c.index(blocks, row)
	return entry{int64(c.words[i]), int64(c.words[i+c.columns])}
}

func (c column) set(blocks []rowBlock, row int, e entry) {
	i := c.index(blocks, row)
	c.words[i], c.words[i+c.columns] = uint64(e.key), uint64(e.tag)
}

// grow makes room for capacity events in each lane. If it fails, it changes nothing.
//
// It needs more blocks than the events alone would fill. All rows but one of the first sorted block
// may hold deleted events, and the spill, which collects unsorted events, needs a block of its own.
// A further fifth is for the empty slots that inactive lanes put into the spill, so that a full
// merge is seldom needed just to remove those slots.
func (s *blockStorage) grow(width, capacity int) error {
	count := layout.Pad(capacity+layout.BlockRows-1, layout.BlockRows)/layout.BlockRows + 1 + capacity/(5*layout.BlockRows)
	count |= 1 // an odd number spreads the groups' fronts over the cache's sets
	groups, stride := layout.Pad(width, s.columns)/s.columns, s.rowOffset(rowBlock(count), 0)
	words, err := queue.Allocate(s.words, 0, groups, stride)
	if err != nil {
		return err
	}
	for i := range groups {
		group := words[i*stride:][:stride]
		for at := bulk.Copy(group, s.words[i*s.stride:][:s.stride]); at < len(group); at++ {
			group[at] = layout.EmptyKey // queue.Allocate requires that every word is written
		}
	}
	s.words, s.stride, s.blockCount = words, stride, count
	return nil
}
