package variates

import (
	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/internal/numeric/fmath"
)

// Each draw of a stream waits for the one before, so a vector needs several streams. A buffer that
// has taken a full block therefore joins a queue, and a full queue gets the draws of its
// next blocks together. They are made into variates only when they are needed.

const groupSize = layout.Line

// A Group is some streams that draw together.
type Group struct {
	Streams [StreamWords][groupSize]uint64
	Blocks  [groupSize][MaxBlock]float64
}

// A spare holds the draws for a buffer's next full block. It is valid only for the stream state and the
// number of factors that it records, so nothing has to discard it when the buffer moves on without it.
type spare struct {
	ready         bool // it has not been used
	factors       int
	before, after Stream
	words         []uint64 // the length of a buffer's with a full block
}

type spareMaker struct {
	queues [fmath.ErlangRun + 1][]*buffer // by their factors
	group  Group
}

// draw does the first half of filling a buffer whose block is full, and queues it for its next.
func (m *spareMaker) draw(b *buffer) {
	factors := b.generator.Factors()
	if s := b.spare; s != nil && s.ready && s.factors == factors && s.before == b.after {
		copy(s.words[MaxBlock:], b.words[MaxBlock:])
		b.words, s.words, b.after, s.ready = s.words, b.words, s.after, false
	} else {
		b.generator.Draw(&b.after, b.block())
	}
	if factors == 0 {
		return
	}
	queue := &m.queues[factors]
	if *queue = append(*queue, b); len(*queue) == groupSize {
		m.makeSpares(*queue, b.generator)
		*queue = (*queue)[:0]
	}
}

func (m *spareMaker) makeSpares(buffers []*buffer, g Generator) {
	for lane, b := range buffers {
		for i := range b.after {
			m.group.Streams[i][lane] = b.after[i]
		}
	}
	g.DrawGroup(&m.group)
	for lane, b := range buffers {
		if b.spare == nil {
			b.spare = &spare{words: make([]uint64, MaxBlock+2)}
		}
		s := b.spare
		s.ready, s.factors, s.before = true, g.Factors(), b.after
		for i := range s.after {
			s.after[i] = m.group.Streams[i][lane]
		}
		copy(blockOf(s.words), m.group.Blocks[lane][:])
	}
}
