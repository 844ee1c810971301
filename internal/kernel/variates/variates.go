// Package variates has the buffers into which a model's variates are drawn ahead.
//
// Computing a variate where the model asks for it takes a whole vector's time, however few lanes
// ask, and the event has to wait for the long chain of arithmetic. So if a model always draws from
// a stream in the same way, Go computes a block of those variates at a time, in full vectors, and
// the kernel only loads the next one. The numbers are the same.
//
// A [Recipe] says which distribution a buffer holds. Its [Generator] makes a block in two stages: it
// draws one raw number for each variate, usually a uniform or a product of uniforms, and then
// transforms the raw numbers into variates. A full block has [MaxBlock] variates.
//
// While a stream has a buffer, the stream's real state is in that buffer, and the stream's last word
// is a cursor: the distance in words from [Origin] to the next variate. The sentinel [End] follows
// each block, and a kernel that loads it asks Go for the next one: a vector kernel through
// [Batch.Refill], and the pure-Go form through [Set.Refill]. In a stream without a buffer, the last
// word is the antithetic mask, 0 or -1. End is stored at both of those distances too, so the first
// draw opens a buffer.
package variates

import (
	"unsafe"

	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// The sizes in words of a Stream, a Recipe and a Request.
const (
	StreamWords  = 5
	RecipeWords  = 7
	RequestWords = StreamWords + RecipeWords
)

// End is the sentinel after a block. It has the bits of a NaN that no arithmetic produces.
const End = -1

type (
	// A Stream is the words of a random.Stream.
	Stream [StreamWords]uint64
	// A Recipe is a distribution and its parameters, as package random encodes them.
	Recipe [RecipeWords]uint64
)

// equals does the same as ==, for which Go would emit a call.
func (r *Recipe) equals(s *Recipe) bool {
	return (r[0]^s[0])|(r[1]^s[1])|(r[2]^s[2])|(r[3]^s[3])|(r[4]^s[4])|(r[5]^s[5])|(r[6]^s[6]) == 0
}

// A Request is what a kernel passes to Go when a stream's buffer is empty.
type Request struct {
	Stream
	Recipe
}

// A Generator makes the variates of one recipe, in two stages. Drawing takes uniform numbers from
// a stream, and leaves one raw number for each variate. Transforming turns that into the variate.
type Generator interface {
	// Draw fills out with raw numbers.
	Draw(s *Stream, out []float64)
	// Factors returns how many uniform numbers a raw number is the product of, or 0 if it is no such product.
	Factors() int
	// DrawGroup draws a full block for each of several streams. It needs SIMD, and Factors above 0.
	DrawGroup(*Group)
	// Transform turns up to MaxBlock raw numbers into variates. With SIMD they must fill whole cache lines.
	Transform([]float64, *Scratch)
	// Skip advances a stream as if a number of variates had been drawn.
	Skip(s *Stream, variates int)
}

// PadToLine returns the first n numbers of a slice, padded with copies of xs[0] to whole cache lines.
func PadToLine(xs []float64, n int) []float64 {
	xs = xs[:layout.Pad(n, layout.Line)]
	for i := n; i < len(xs); i++ {
		xs[i] = xs[0]
	}
	return xs
}

// Scratch is working storage for a Generator.
type Scratch [3 * MaxBlock]float64

// NewGenerator is set by package random, which alone can read a recipe.
var NewGenerator func(Recipe, layout.ISA) Generator

// ends holds the sentinels at the cursors -1 and 0.
var ends = [2]uint64{1<<64 + End, 1<<64 + End}

// Origin returns the address, divided by 8, from which cursors count.
func Origin() int64 { return wordAt(unsafe.Pointer(&ends[1])) }

// OriginWords returns a slice that starts at the [Origin].
func OriginWords() []uint64 { return ends[1:] }

func wordAt(p unsafe.Pointer) int64 { return int64(uintptr(p) / 8) }

// A Set is the buffers of one lane. The zero Set has none, and uses no SIMD.
type Set struct {
	ISA layout.ISA

	buffers []*buffer
	numOpen int      // buffers[:numOpen] are in use; the others wait to be reused
	scratch *Scratch // nil until Refill needs it
}

// A buffer holds the current block of variates of one stream.
type buffer struct {
	recipe    Recipe
	generator Generator

	before, after Stream           // the stream's states at the block's start and end
	words         []uint64         // the block, End, and the buffer's number in its Set
	drawn, blocks int              // variates, taken or not, and blocks made since the buffer was opened
	firstLength   float64          // with SIMD, the length of the first block; it adapts from one replication to the next
	prefetched    *prefetchedBlock // nil until a Batch makes one
}

// MaxBlock is the largest number of variates in a block.
const MaxBlock = layout.MaxVariateBlock

// A Set with more open buffers than this gives them blocks of half the length, and so prefetches none.
// Otherwise the buffers of all lanes would not fit in the caches.
const maxFullBuffers = 16

// Refill makes the next block of a stream's buffer, which it opens if the stream has none. It returns the new
// cursor, which the caller must store in the stream.
func (s *Set) Refill(r *Request) (cursor int64) {
	b := s.nextBlock(r)
	if s.ISA != layout.PureGo {
		b.resize(layout.Pad(len(b.block()), layout.Line), MaxBlock)
	}
	if s.scratch == nil {
		s.scratch = new(Scratch)
	}
	b.generator.Draw(&b.after, b.block())
	b.generator.Transform(b.block(), s.scratch)
	return b.start()
}

// nextBlock returns a stream's buffer, which it opens if need be, resized for the next block. The caller
// must fill the block. Variates that are left over when a replication ends are wasted, so the blocks
// start short, and grow with what the stream has drawn.
func (s *Set) nextBlock(r *Request) *buffer {
	b := s.find(&r.Stream)
	if b == nil {
		b = s.openBuffer(r)
	}
	n := 2 + b.drawn/4
	if s.ISA != layout.PureGo { // with SIMD, a block's fixed cost equals the cost of many variates, so blocks are longer
		n = layout.Pad(n+b.drawn/4, layout.Line)
		if b.blocks == 0 {
			n = int(b.firstLength)
		}
	}
	longest := MaxBlock
	if s.numOpen > maxFullBuffers {
		longest /= 2
	}
	b.resize(min(n, longest), longest)
	b.before, b.drawn, b.blocks = b.after, b.drawn+len(b.block()), b.blocks+1
	return b
}

// resize gives the block the length n. If it allocates, it leaves room for later blocks of up to longest variates.
func (b *buffer) resize(n, longest int) {
	number := b.words[len(b.words)-1]
	if cap(b.words) < n+2 {
		b.words = make([]uint64, min(4*n, longest)+2)
	}
	b.words = append(b.words[:n], 1<<64+End, number)
}

func (b *buffer) block() []float64 { return blockOf(b.words) }

// blockOf returns a buffer's words without the last two, which are End and the buffer's number.
func blockOf(words []uint64) []float64 {
	return unsafe.Slice((*float64)(unsafe.Pointer(&words[0])), len(words)-2)
}

// start returns the cursor of the block's first variate.
func (b *buffer) start() (cursor int64) { return wordAt(unsafe.Pointer(&b.words[0])) - Origin() }

// openBuffer gives a stream a buffer, preferably one that had the same recipe in the last replication.
func (s *Set) openBuffer(r *Request) *buffer {
	if s.numOpen == len(s.buffers) {
		s.buffers = append(s.buffers, &buffer{words: []uint64{uint64(s.numOpen)}})
	}
	// Replications tend to open their streams in the same order.
	for i, other := range s.buffers[s.numOpen:min(s.numOpen+maxSearch, len(s.buffers))] {
		if other.recipe.equals(&r.Recipe) {
			if i > 0 {
				s.swap(s.numOpen, s.numOpen+i)
			}
			break
		}
	}
	b := s.buffers[s.numOpen]
	s.numOpen++
	if b.generator == nil || !b.recipe.equals(&r.Recipe) {
		b.recipe, b.generator = r.Recipe, NewGenerator(r.Recipe, s.ISA)
	}
	// b.blocks and b.drawn still describe the buffer's last replication. From one replication to
	// the next, the first block shrinks slowly, and grows whenever it was too short. It converges
	// to a length that is enough for about seven replications in eight. The cap is above MaxBlock, so a
	// full first block is still full after shrinking once.
	b.firstLength *= 0.97
	if b.blocks > 1 {
		b.firstLength = max(1.25*b.firstLength, 0.5*float64(b.drawn))
	}
	b.after, b.firstLength, b.drawn, b.blocks = r.Stream, min(max(b.firstLength, 4), MaxBlock+8), 0, 0
	return b
}

// maxSearch is how many unused buffers openBuffer searches for a recipe.
const maxSearch = 8

// swap exchanges two buffers, and updates the numbers that they store after their sentinels.
func (s *Set) swap(i, j int) {
	a, b := s.buffers[i], s.buffers[j]
	s.buffers[i], s.buffers[j], a.words[len(a.words)-1], b.words[len(b.words)-1] = b, a, uint64(j), uint64(i)
}

// find returns a stream's buffer, or nil if it has none. It scans from the cursor to
// the sentinel, after which the buffer's number is stored.
//
//go:nocheckptr
func (s *Set) find(stream *Stream) *buffer {
	cursor := int64(stream[StreamWords-1])
	if cursor == 0 || cursor == -1 {
		return nil
	}
	word := (*int64)(unsafe.Add(nil, 8*(Origin()+cursor)))
	for *word != End {
		word = (*int64)(unsafe.Add(unsafe.Pointer(word), 8))
	}
	return s.buffers[*(*int64)(unsafe.Add(unsafe.Pointer(word), 8))]
}

// InUse reports whether any stream may have a buffer.
func (s *Set) InUse() bool { return s.numOpen > 0 }

// Restore gives a stream the state that it would have if it had never had a buffer. The buffer stays
// open, unused, until [Set.Close].
func (s *Set) Restore(stream *Stream) {
	if b := s.find(stream); b != nil {
		taken := int64(stream[StreamWords-1]) - b.start()
		*stream = b.before
		b.generator.Skip(stream, int(taken))
	}
}

// Close frees the buffers for other streams. No stream that has one may be used again unless it has been restored.
func (s *Set) Close() { s.numOpen = 0 }
