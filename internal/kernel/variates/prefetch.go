package variates

import (
	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/internal/numeric/fmath"
)

// Each draw from a stream depends on the one before, so only several streams together can fill a
// vector. A buffer that has used a full block therefore joins a queue. When the queue is full, the raw
// numbers for the next blocks of all its buffers are drawn together, and kept until they are needed.

const groupSize = layout.Line

// A Group is the streams that draw together, stored word by word, and a block of raw numbers for each.
type Group struct {
	Streams [StreamWords][groupSize]uint64
	Blocks  [groupSize][MaxBlock]float64
}

// A prefetchedBlock holds the raw numbers for a buffer's next full block. It is valid only for the stream
// state and the number of factors that it records, so nothing has to discard it if the buffer moves on without it.
type prefetchedBlock struct {
	ready         bool // it has not been used
	factors       int
	before, after Stream
	words         []uint64 // as long as buffer.words is with a full block
}

type prefetcher struct {
	queues [fmath.ErlangFactors + 1][]*buffer // by their generators' number of factors
	group  Group
}

// draw fills a buffer's full-length block with raw numbers, which may have been prefetched,
// and queues the buffer for the block after that.
func (p *prefetcher) draw(b *buffer) {
	factors := b.generator.Factors()
	if s := b.prefetched; s != nil && s.ready && s.factors == factors && s.before == b.after {
		copy(s.words[MaxBlock:], b.words[MaxBlock:])
		b.words, s.words, b.after, s.ready = s.words, b.words, s.after, false
	} else {
		b.generator.Draw(&b.after, b.block())
	}
	if factors == 0 {
		return
	}
	queue := &p.queues[factors]
	*queue = append(*queue, b)
	if len(*queue) == groupSize {
		p.prefetch(*queue, b.generator)
		*queue = (*queue)[:0]
	}
}

func (p *prefetcher) prefetch(buffers []*buffer, g Generator) {
	for lane, b := range buffers {
		for i := range b.after {
			p.group.Streams[i][lane] = b.after[i]
		}
	}
	g.DrawGroup(&p.group)
	for lane, b := range buffers {
		if b.prefetched == nil {
			b.prefetched = &prefetchedBlock{words: make([]uint64, MaxBlock+2)}
		}
		s := b.prefetched
		s.ready, s.factors, s.before = true, g.Factors(), b.after
		for i := range s.after {
			s.after[i] = p.group.Streams[i][lane]
		}
		copy(blockOf(s.words), p.group.Blocks[lane][:])
	}
}
