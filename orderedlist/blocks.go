package orderedlist

import (
	"math"

	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/internal/queue"
	"github.com/lockstep/lockstep/internal/system/bulk"
)

// A block is the number of layout.BlockRows rows that lie together.
type block uint32

// blocks is the storage of all batched lists. Lanes come in groups of one vector,
// and each group has its rows to itself: a row's keys, then its tags, then the next
// row. A block has the same job in every group.
type blocks struct {
	words   []uint64
	columns int // lanes in a group
	stride  int // words in a group
	count   int // blocks in a group
}

// vectorFor returns the widest ISA, up to isa, in which a width fills five eighths of
// its vectors, and the lanes in one. Emptier ones would waste too much memory.
func vectorFor(isa cpufeat.ISA, width int) (_ cpufeat.ISA, lanes int) {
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

// span returns the words that a lane takes.
func (s *blocks) span() int { return s.stride / s.columns }

// place returns the word at which a row starts in a group.
func (s *blocks) place(b block, row int) int { return (int(b)*layout.BlockRows + row) * 2 * s.columns }

// An entry is one lane's part of a row, in the form that package layout describes.
type entry struct{ key, tag int64 }

var empty = entry{key: layout.EmptyKey}

func (e entry) before(f entry) bool { return e.key < f.key || e.key == f.key && e.tag < f.tag }

// stampOf returns the top of a tag. Tags compare with a sign, so they start from the lowest.
func stampOf(count uint64) int64 { return int64(count<<layout.StampShift) + math.MinInt64 }

// A column is one lane's view of the blocks.
type column struct {
	*blocks
	start int
}

func (s *blocks) column(lane int) column { return column{s, lane/s.columns*s.stride + lane%s.columns} }

// index returns where the key is in a row of some blocks.
func (c column) index(in []block, row int) int {
	return c.start + c.place(in[row/layout.BlockRows], row%layout.BlockRows)
}

func (c column) get(in []block, row int) entry {
	i := c.index(in, row)
	return entry{int64(c.words[i]), int64(c.words[i+c.columns])}
}

func (c column) set(in []block, row int, e entry) {
	i := c.index(in, row)
	c.words[i], c.words[i+c.columns] = uint64(e.key), uint64(e.tag)
}

// grow makes room for capacity events in each lane, or changes nothing.
//
// The front block may be nearly used up, and the spill needs one. The further fifth
// takes the empty slots that inactive lanes spill, so that they are seldom squeezed out.
func (s *blocks) grow(width, capacity int) error {
	count := layout.Pad(capacity+layout.BlockRows-1, layout.BlockRows)/layout.BlockRows + 1 + capacity/(5*layout.BlockRows)
	count |= 1 // which spreads the groups' fronts over the cache's sets
	groups, stride := layout.Pad(width, s.columns)/s.columns, s.place(block(count), 0)
	words, err := queue.Allocate(s.words, 0, groups, stride)
	if err != nil {
		return err
	}
	for i := range groups {
		group := words[i*stride:][:stride]
		for at := bulk.Copy(group, s.words[i*s.stride:][:s.stride]); at < len(group); at++ {
			group[at] = layout.EmptyKey // the system counts memory as used only once it is written
		}
	}
	s.words, s.stride, s.count = words, stride, count
	return nil
}
