package random

import (
	"fmt"

	"github.com/lockstep/lockstep/asm"
	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/internal/kernel/bitset"
	"github.com/lockstep/lockstep/internal/kernel/frame"
	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/internal/system/mem"
	"github.com/lockstep/lockstep/lanes"
)

// maxWidth is that of the widest queue.
const maxWidth = 1 << 16

// Streams holds a [Stream] in each lane.
//
// A draw sets out[i], in each active lane, to what that lane's Stream would
// return, and panics on the same parameters. An inactive lane keeps both its
// stream and its element of out as they were. A mask or slice of the wrong
// width panics. No draw allocates. A copy shares its streams with the original.
type Streams struct {
	isa   cpufeat.ISA
	width int
	all   lanes.Mask
	words []uint64 // for each tile of lanes, a row for each word of the state; then a tile for the kernels

	// Streams of layout.FewLanes or fewer have these in place of the words.
	few    []Stream
	spread *Streams // for Fill, where there is SIMD

	// The kernels' frames, which would take longer to clear than a draw does.
	uniform     frame.Uniform
	exponential frame.Exponential
	erlang      frame.Erlang
	h2          frame.H2
	h2Given     [2]float64 // the mean and cv whose terms h2 has
}

// NewStreams returns streams in which lane i has NewStream(seed, first+i, number).
// It fails unless the width is from 1 to 65,536, or if [cpufeat.Active] fails.
func NewStreams(width int, seed, first, number uint64) (*Streams, error) {
	if width < 1 || width > maxWidth {
		return nil, fmt.Errorf("random.NewStreams: width is %d; use 1 to %d", width, maxWidth)
	}
	isa, err := cpufeat.Active()
	if err != nil {
		return nil, fmt.Errorf("random.NewStreams: %w", err)
	}
	s := newStreams(isa, width)
	for lane := range width {
		s.SetStream(lane, NewStream(seed, first+uint64(lane), number))
	}
	return s, nil
}

func newStreams(isa cpufeat.ISA, width int) *Streams {
	s := &Streams{isa: isa, width: width, all: lanes.All(width)}
	if width <= layout.FewLanes {
		if s.few = make([]Stream, width); isa != cpufeat.Go {
			s.spread = newStreams(isa, spreadWidth)
		}
		return s
	}
	s.words = mem.Words((bitset.WordsFor(width) + 1) * layout.GeneratorTile)
	s.uniform.Words, s.exponential.Words, s.erlang.Words, s.h2.Words = s.words, s.words, s.words, s.words
	return s
}

// Lanes returns the width.
func (s *Streams) Lanes() int { return s.width }

// Stream returns a copy of a lane's stream as it stands.
func (s *Streams) Stream(lane int) Stream {
	if bitset.CheckLane("random.Streams", lane, s.width); s.few != nil {
		return s.few[lane]
	}
	w := s.state(lane)
	return Stream{s0: w[0], s1: w[layout.Tile], s2: w[2*layout.Tile], s3: w[3*layout.Tile]}
}

// SetStream replaces a lane's stream. It panics on the zero Stream, and on an
// antithetic one, for which the kernels have no room.
func (s *Streams) SetStream(lane int, stream Stream) {
	if stream == (Stream{}) {
		panic("random: SetStream is given the zero Stream, which is not random; use NewStream")
	}
	if stream.flip != 0 {
		panic("random: SetStream is given an antithetic Stream, which Streams cannot hold; draw from it as a Stream, alone or in unified code")
	}
	if bitset.CheckLane("random.Streams", lane, s.width); s.few != nil {
		s.few[lane] = stream
		return
	}
	w := s.state(lane)
	w[0], w[layout.Tile], w[2*layout.Tile], w[3*layout.Tile] = stream.s0, stream.s1, stream.s2, stream.s3
}

func (s *Streams) state(lane int) []uint64 {
	return s.words[lane/layout.Tile*layout.GeneratorTile+lane%layout.Tile:]
}

// check checks a draw's widths and returns the active lanes.
func (s *Streams) check(method string, active lanes.Mask, out []float64) []uint64 {
	bitset.CheckWidth(method, "active", active.Width(), s.width)
	bitset.CheckWidth(method, "out", len(out), s.width)
	return bitset.Set(active).Words()
}

// oneByOne draws for few lanes.
func (s *Streams) oneByOne(active []uint64, out []float64, draw func(*Stream) float64) {
	for lane := range s.few {
		if active[0]>>lane&1 != 0 {
			out[lane] = draw(&s.few[lane])
		}
	}
}

// Uniform is [Stream.Uniform] by lane.
func (s *Streams) Uniform(active lanes.Mask, lo, hi float64, out []float64) {
	s.uniforms(s.check("Uniform", active, out), hi, -uniformTerms(lo, hi).b, out)
}

func (s *Streams) uniforms(active []uint64, low, span float64, out []float64) {
	if s.few != nil {
		s.oneByOne(active, out, func(s *Stream) float64 { return low + float64(span*s.Float64()) })
		return
	}
	k := &s.uniform
	k.Active, k.Out, k.Low, k.Span = active, out, low, span
	asm.Uniform(s.isa, k)
}

// Exponential is [Stream.Exponential] by lane.
func (s *Streams) Exponential(active lanes.Mask, mean float64, out []float64) {
	words, scale := s.check("Exponential", active, out), exponentialScale(mean)
	if s.few != nil {
		s.oneByOne(words, out, func(s *Stream) float64 { return scale * s.logUniform() })
		return
	}
	k := &s.exponential
	k.Active, k.Out, k.Scale = words, out, scale
	asm.Exponential(s.isa, k)
}

// Erlang is [Stream.Erlang] by lane.
func (s *Streams) Erlang(active lanes.Mask, k int, mean float64, out []float64) {
	words, scale := s.check("Erlang", active, out), erlangScale(k, mean)
	if s.few != nil {
		s.oneByOne(words, out, func(s *Stream) float64 { return scale * s.logOfProduct(1, 0, k) })
		return
	}
	f := &s.erlang
	f.Active, f.Out, f.Stages, f.Scale = words, out, int64(k), scale
	asm.Erlang(s.isa, f)
}

// H2 is [Stream.H2] by lane.
func (s *Streams) H2(active lanes.Mask, mean, cv float64, out []float64) {
	k, words := &s.h2, s.check("H2", active, out)
	if given := [2]float64{mean, cv}; given != s.h2Given || mean == 0 { // the terms take a root and four divisions
		t := h2Terms(mean, cv)
		k.Short, k.Long, k.Rare, s.h2Given = t.a, t.c, t.d, given
	}
	if s.few != nil {
		s.oneByOne(words, out, func(s *Stream) float64 { return s.h2(terms{a: k.Short, c: k.Long, d: k.Rare}) })
		return
	}
	k.Active, k.Out = words, out
	asm.H2(s.isa, k)
}

// Draw is [Stream.Draw] by lane.
func (s *Streams) Draw(active lanes.Mask, d Distribution, out []float64) {
	words := s.check("Draw", active, out)
	first, second := d.given[0], d.given[1]
	switch d.kind {
	case badKind:
		d.refuse()
	case constantKind:
		s.Uniform(active, first, first, out)
	case uniformKind:
		s.Uniform(active, first, second, out)
	case exponentialKind:
		s.Exponential(active, first, out)
	case erlangKind:
		s.Erlang(active, d.moreDraws+1, second, out)
	case h2Kind:
		s.H2(active, first, second, out)
	default:
		s.uniforms(words, 0, 1, out)
		fromUniformLanes(active, d, out, out)
	}
}
