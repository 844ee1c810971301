package variates

import (
	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/internal/numeric/fmath"
)

// Each draw from a stream depends on the one before, so only several streams together can fill a
// vector. A buffer that has reached full blocks therefore joins a queue. When the queue is full, the raw
// numbers (see [Generator]) for the next blocks of all its buffers are drawn together, and kept until they
// are needed.
//
// A buffer's factors are the number of uniforms that are multiplied to make each raw number (Generator.Factors).
// Buffers draw together only if they have the same number. A buffer with 0, such as H2's, joins no queue.

const groupSize = layout.Line

// A Group holds the streams that draw together, and a block of raw numbers for each. Streams[i][j] is word i
// of stream j.
type Group struct {
	Streams [StreamWords][groupSize]uint64
	Blocks  [groupSize][MaxBlock]float64
}

// A prefetchedBlock holds the raw numbers for a buffer's next full block. It is valid only for the stream
// state and the number of factors that it records, so nothing has to discard it if the buffer moves on without it.
type prefetchedBlock struct {
	ready         bool     // it has not been used
	factors       int      // the generator's Factors
	before, after Stream   // the stream's states at the block's start and end
	words         []uint64 // as long as buffer.words is with a full block
}

type prefetcher struct {
	queues [fmath.ErlangFactors + 1][]*buffer // by their generators' number of factors
	group  Group
}

// draw fills a buffer's full-length block with raw numbers, which may have been prefetched,
// and advances b.after past them. Unless its generator's Factors is 0, it then queues the buffer for the next
// block, and prefetches for the whole queue if that fills it.
func (p *prefetcher) draw(b *buffer) {
	factors := b.generator.Factors()
	if next := b.prefetched; next != nil && next.ready && next.factors == factors && next.before == b.after {
		copy(next.words[MaxBlock:], b.words[MaxBlock:]) // End and the buffer's number, as the two slices are about to be swapped
		b.words, next.words, b.after, next.ready = next.words, b.words, next.after, false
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

// prefetch draws the next full block of each of buffers into its prefetchedBlock. A buffer may have changed to
// a generator with other Factors than g since it was queued, and then ignores the block.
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
		next := b.prefetched
		next.ready, next.factors, next.before = true, g.Factors(), b.after
		for i := range next.after {
			next.after[i] = p.group.Streams[i][lane]
		}
		copy(blockOf(next.words), p.group.Blocks[lane][:])
	}
}
