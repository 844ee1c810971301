// Package variates has the buffers into which a model's variates are drawn ahead.
//
// A variate that is made where the model asks for it costs a whole vector's time for the
// few lanes that ask, and the event waits for its long chain of arithmetic. So where a model
// always draws from a stream in the same way, Go makes a block of those variates at a time, in
// full vectors, and a kernel only loads the next. The numbers are the same.
//
// While a stream has a buffer, its state is in the buffer, and its last word is a cursor: the
// distance in words from [Origin] to the next variate. That word is otherwise 0 or -1, and
// [End] lies at both of those distances, as it does behind each block. A kernel that loads
// End asks for a [Set.Refill].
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

// End has the bits of a NaN that no arithmetic gives.
const End = -1

type (
	// A Stream is the words of a random.Stream.
	Stream [StreamWords]uint64
	// A Recipe is the words by which package random names a distribution.
	Recipe [RecipeWords]uint64
)

// equals is ==, which would be a call.
func (r *Recipe) equals(s *Recipe) bool {
	return (r[0]^s[0])|(r[1]^s[1])|(r[2]^s[2])|(r[3]^s[3])|(r[4]^s[4])|(r[5]^s[5])|(r[6]^s[6]) == 0
}

// A Request is what a kernel knows of a stream whose buffer is empty.
type Request struct {
	Stream
	Recipe
}

// A Generator makes the variates of one recipe.
type Generator interface {
	// Draw takes what each variate needs from a stream, and leaves one number for it.
	Draw(s *Stream, out []float64)
	// Factors returns how many uniforms each such number is the product of, or 0 if it is something else.
	Factors() int
	// DrawGroup is Draw of a full block for several streams. It needs SIMD, and Factors above 0.
	DrawGroup(*Group)
	// Transform makes variates of up to MaxBlock such numbers. With SIMD they must fill whole cache lines.
	Transform([]float64, *Scratch)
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

var ends = [2]uint64{1<<64 + End, 1<<64 + End}

// Origin returns the address, over 8, from which cursors count.
func Origin() int64 { return wordAt(unsafe.Pointer(&ends[1])) }

// OriginWords returns a slice that starts there.
func OriginWords() []uint64 { return ends[1:] }

func wordAt(p unsafe.Pointer) int64 { return int64(uintptr(p) / 8) }

// A Set is the buffers of one lane. The zero Set has none, and uses no SIMD.
type Set struct {
	ISA layout.ISA

	buffers []*buffer
	open    int      // how many of them are in use
	scratch *Scratch // nil until Refill needs it
}

type buffer struct {
	recipe    Recipe
	generator Generator

	before, after Stream   // the stream's states at the block's start and end
	words         []uint64 // the block, End, and the buffer's number in its Set
	drawn, blocks int      // since it was opened
	first         float64  // the length of the first block, with SIMD
	spare         *spare   // nil until a Batch makes one
}

// MaxBlock is the most variates in a block.
const MaxBlock = layout.Block

// A Set with more open buffers than this gives them blocks of half the length, and so no spares.
// Otherwise those of all lanes would not fit in the caches.
const mostFullBuffers = 16

// Refill draws a block, and returns the stream's new cursor.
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

// nextBlock returns a stream's buffer, with room for its next block. What is left of the last
// block is wasted, so the blocks grow with what the stream has drawn.
func (s *Set) nextBlock(r *Request) *buffer {
	b := s.find(&r.Stream)
	if b == nil {
		b = s.openBuffer(r)
	}
	n := 2 + b.drawn/4
	if s.ISA != layout.PureGo { // a block then costs as much as many variates
		n = layout.Pad(n+b.drawn/4, layout.Line)
		if b.blocks == 0 {
			n = int(b.first)
		}
	}
	longest := MaxBlock
	if s.open > mostFullBuffers {
		longest /= 2
	}
	b.resize(min(n, longest), longest)
	b.before, b.drawn, b.blocks = b.after, b.drawn+len(b.block()), b.blocks+1
	return b
}

// resize gives the block a length. New storage has room for it to grow, as far as the longest.
func (b *buffer) resize(n, longest int) {
	number := b.words[len(b.words)-1]
	if cap(b.words) < n+2 {
		b.words = make([]uint64, min(4*n, longest)+2)
	}
	b.words = append(b.words[:n], 1<<64+End, number)
}

func (b *buffer) block() []float64 { return blockOf(b.words) }

func blockOf(words []uint64) []float64 {
	return unsafe.Slice((*float64)(unsafe.Pointer(&words[0])), len(words)-2)
}

func (b *buffer) start() (cursor int64) { return wordAt(unsafe.Pointer(&b.words[0])) - Origin() }

func (s *Set) openBuffer(r *Request) *buffer {
	if s.open == len(s.buffers) {
		s.buffers = append(s.buffers, &buffer{words: []uint64{uint64(s.open)}})
	}
	// Replications tend to open their streams in the same order.
	for i, other := range s.buffers[s.open:min(s.open+searched, len(s.buffers))] {
		if other.recipe.equals(&r.Recipe) {
			if i > 0 {
				s.swap(s.open, s.open+i)
			}
			break
		}
	}
	b := s.buffers[s.open]
	if s.open++; b.generator == nil || !b.recipe.equals(&r.Recipe) {
		b.recipe, b.generator = r.Recipe, NewGenerator(r.Recipe, s.ISA)
	}
	// The first block settles at a length that is enough for about seven replications in eight.
	if b.first *= 0.97; b.blocks > 1 {
		b.first = max(1.25*b.first, 0.5*float64(b.drawn))
	}
	b.after, b.first, b.drawn, b.blocks = r.Stream, min(max(b.first, 4), MaxBlock+8), 0, 0
	return b
}

// searched is how many closed buffers are searched for one with a recipe.
const searched = 8

func (s *Set) swap(i, j int) {
	a, b := s.buffers[i], s.buffers[j]
	s.buffers[i], s.buffers[j], a.words[len(a.words)-1], b.words[len(b.words)-1] = b, a, uint64(j), uint64(i)
}

// find returns a stream's buffer, or nil if it has none.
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
func (s *Set) InUse() bool { return s.open > 0 }

// Restore gives a stream the state that it would have if it had never had a buffer.
func (s *Set) Restore(stream *Stream) {
	if b := s.find(stream); b != nil {
		taken := int64(stream[StreamWords-1]) - b.start()
		*stream = b.before
		b.generator.Skip(stream, int(taken))
	}
}

// Close frees the buffers for other streams. No stream that has one may be used again unless it has been restored.
func (s *Set) Close() { s.open = 0 }
