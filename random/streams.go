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

// maxWidth is the maximum width of Streams. It equals the maximum width of a queue.
const maxWidth = 1 << 16

// Streams holds a [Stream] in each lane.
//
// A method such as [Streams.Uniform] sets out[i], in each active lane i, to what
// that lane's Stream would return, and panics on the same parameters. An inactive
// lane keeps both its stream and its element of out as they were. A mask or slice
// of the wrong width panics. None of those methods allocates. A copy shares its
// streams with the original.
type Streams struct {
	isa   cpufeat.ISA
	width int
	all   lanes.Mask
	// words holds the generators' states, layout.GeneratorTile words for each tile of 64 lanes. One spare
	// tile follows, for the kernels' own use.
	words []uint64

	// Streams whose width is at most layout.FewLanes are narrow: words is nil, and these two fields are used.
	narrow    []Stream
	fillLanes *Streams // Fill's scratch streams; nil without SIMD

	// The kernels' frames, which hold their arguments, are kept between calls, because clearing one would take
	// longer than the call.
	uniform     frame.Uniform
	exponential frame.Exponential
	erlang      frame.Erlang
	h2          frame.H2
	h2Params    [2]float64 // the mean and cv for which the frame h2 holds the coefficients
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
		s.narrow = make([]Stream, width)
		if isa != cpufeat.Go {
			s.fillLanes = newStreams(isa, fillWidth)
		}
		return s
	}
	s.words = mem.Words((bitset.WordsFor(width) + 1) * layout.GeneratorTile)
	s.uniform.Words, s.exponential.Words, s.erlang.Words, s.h2.Words = s.words, s.words, s.words, s.words
	return s
}

// Lanes returns the width.
func (s *Streams) Lanes() int { return s.width }

// Stream returns a copy of the current state of a lane's stream.
func (s *Streams) Stream(lane int) Stream {
	bitset.CheckLane("random.Streams", lane, s.width)
	if s.narrow != nil {
		return s.narrow[lane]
	}
	w := s.state(lane)
	return Stream{s0: w[0], s1: w[layout.Tile], s2: w[2*layout.Tile], s3: w[3*layout.Tile]}
}

// SetStream replaces a lane's stream. It panics on the zero Stream, and on an antithetic one, which the
// kernels' state cannot represent.
func (s *Streams) SetStream(lane int, stream Stream) {
	if stream == (Stream{}) {
		panic("random: SetStream is given the zero Stream, which is not random; use NewStream")
	}
	if stream.flip != 0 {
		panic("random: SetStream is given an antithetic Stream, which Streams cannot hold; draw from it as a Stream, alone or in unified code")
	}
	bitset.CheckLane("random.Streams", lane, s.width)
	if s.narrow != nil {
		s.narrow[lane] = stream
		return
	}
	w := s.state(lane)
	w[0], w[layout.Tile], w[2*layout.Tile], w[3*layout.Tile] = stream.s0, stream.s1, stream.s2, stream.s3
}

// state returns the words from the lane's first state word on. Its other three follow at intervals of
// layout.Tile.
func (s *Streams) state(lane int) []uint64 {
	return s.words[lane/layout.Tile*layout.GeneratorTile+lane%layout.Tile:]
}

// check panics, naming method, unless active and out have the right width. It returns the words of active.
func (s *Streams) check(method string, active lanes.Mask, out []float64) []uint64 {
	bitset.CheckWidth(method, "active", active.Width(), s.width)
	bitset.CheckWidth(method, "out", len(out), s.width)
	return bitset.Set(active).Words()
}

// oneByOne calls draw for each active lane of narrow Streams.
func (s *Streams) oneByOne(active []uint64, out []float64, draw func(*Stream) float64) {
	for lane := range s.narrow {
		if active[0]>>lane&1 != 0 {
			out[lane] = draw(&s.narrow[lane])
		}
	}
}

// Uniform is [Stream.Uniform] by lane.
func (s *Streams) Uniform(active lanes.Mask, lo, hi float64, out []float64) {
	s.uniforms(s.check("Uniform", active, out), hi, -uniformCoeffs(lo, hi).b, out)
}

// uniforms sets out to start + span·u in each active lane, where u is the lane's next uniform. span may be
// negative.
func (s *Streams) uniforms(active []uint64, start, span float64, out []float64) {
	if s.narrow != nil {
		s.oneByOne(active, out, func(s *Stream) float64 { return start + float64(span*s.Float64()) })
		return
	}
	k := &s.uniform
	k.Active, k.Out, k.Low, k.Span = active, out, start, span
	asm.Uniform(s.isa, k)
}

// Exponential is [Stream.Exponential] by lane.
func (s *Streams) Exponential(active lanes.Mask, mean float64, out []float64) {
	words, scale := s.check("Exponential", active, out), exponentialScale(mean)
	if s.narrow != nil {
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
	if s.narrow != nil {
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
	// The coefficients are cached, as they cost a square root and four divisions. A mean of 0 is invalid, but
	// could match the zero h2Params, so it must not skip the check.
	if params := [2]float64{mean, cv}; params != s.h2Params || mean == 0 {
		co := h2Coeffs(mean, cv)
		k.Short, k.Long, k.Rare, s.h2Params = co.a, co.c, co.d, params
	}
	if s.narrow != nil {
		s.oneByOne(words, out, func(s *Stream) float64 { return s.h2(coeffs{a: k.Short, c: k.Long, d: k.Rare}) })
		return
	}
	k.Active, k.Out = words, out
	asm.H2(s.isa, k)
}

// Draw is [Stream.Draw] by lane.
func (s *Streams) Draw(active lanes.Mask, d Distribution, out []float64) {
	words := s.check("Draw", active, out)
	first, second := d.params[0], d.params[1]
	switch d.kind {
	case invalidKind:
		d.panicInvalid()
	case constantKind:
		s.Uniform(active, first, first, out)
	case uniformKind:
		s.Uniform(active, first, second, out)
	case exponentialKind:
		s.Exponential(active, first, out)
	case erlangKind:
		s.Erlang(active, d.extraDraws+1, second, out)
	case h2Kind:
		s.H2(active, first, second, out)
	default: // the other kinds have no kernel of their own, and take one draw
		s.uniforms(words, 0, 1, out)
		fromUniformLanes(active, d, out, out)
	}
}
