package kernels

import (
	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// generators holds the frame's fields for a kernel that draws one variate for each lane, from that
// lane's own xoshiro256++ generator.
type generators struct {
	b                  *ir.Builder
	active, words, out ir.Memory
	packedOut          ir.Memory // the variates of a packed tile; see generators.eachTile
	stateIndex         ir.Int    // the index in words of the current tile's states
}

func declareGenerators(b *ir.Builder) generators {
	return generators{
		b, declareActive(b),
		b.Slice("Words", ir.Uint64s, "tile by tile, four rows of 64 words: the generators' states; then a spare tile"),
		b.Slice("Out", ir.Float64s, "gets a variate for each lane"),
		b.Array(layout.Tile), ir.Var(b.Int(0)),
	}
}

// next draws one uniform in each active lane of m, and stores the advanced states.
func (g generators) next(m bundleMember) ir.Floats {
	s := g.load(m)
	defer s.save()
	return s.uniform()
}

// storeVariates calls variate for the vectors of t, and stores the results for the caller. t must
// be a tile from [generators.eachTile].
func (g generators) storeVariates(t tile, variate func(bundleMember) ir.Floats) {
	directly := func() {
		t.eachInterleaved(func(m bundleMember) { m.elements(g.out).Plus(m.laneShift).Set(variate(m)) })
	}
	if !slowMasks(g.b) {
		directly()
		return
	}
	g.b.IfElse(g.isPacked(), func() { t.eachInterleaved(func(m bundleMember) { m.partOf(g.packedOut).Set(variate(m)) }) }, directly)
}

// spareTile returns the index in g.words of the extra tile that receives packed generators.
func (g generators) spareTile() ir.Int { return g.words.Len().Plus(-layout.GeneratorTile) }

// isPacked tests whether the current tile's generators have been packed.
func (g generators) isPacked() ir.Test { return g.stateIndex.Is(ir.Eq, g.spareTile()) }

// eachTile runs draw on each tile. On a target where masked stores are slow ([slowMasks]), it packs
// a tile that has few active lanes: it moves the active generators to the start of the spare tile,
// where they fill whole vectors, and moves them and their variates back after draw.
func (g generators) eachTile(draw func(tile)) {
	b := g.b
	// move copies the four words of one generator, between the given indexes in g.words.
	move := func(to, from ir.Int) {
		for row := 0; row < layout.GeneratorTile; row += layout.Tile {
			g.words.At(to).Plus(row).Set(g.words.At(from).Plus(row).Int())
		}
	}
	eachTile(b, g.active, drawCost, func(t tile) {
		original := t.index.Mul(b.Int(layout.GeneratorTile))
		ir.Set(g.stateIndex, original)
		if !slowMasks(b) {
			draw(t)
			return
		}
		// byRank runs body on each active lane, with its rank among the active lanes. It returns
		// how many lanes are active.
		byRank := func(body func(lane, offset, rank ir.Int)) ir.Int {
			rank := ir.Var(b.Int(0))
			t.eachLane(t.active, func(lane, offset ir.Int) {
				body(lane, offset, rank)
				ir.Set(rank, rank.Plus(1))
			})
			return rank
		}
		drawing := tile{b, t.index, ir.Var(t.active)}
		t.ifSparse(t.active, func() {
			b.Block("pack the generators")
			ir.Set(g.stateIndex, g.spareTile())
			count := byRank(func(_, offset, rank ir.Int) { move(g.stateIndex.Add(rank), original.Add(offset)) })
			ir.Set(drawing.active, b.Int(1).ShlBy(count).Plus(-1))
		}, func() {})
		draw(drawing)
		b.If(g.isPacked(), func() {
			b.Block("unpack the generators and their variates")
			byRank(func(lane, offset, rank ir.Int) {
				move(original.Add(offset), g.stateIndex.Add(rank))
				g.out.At(lane).Set(g.packedOut.At(rank).Int())
			})
		})
	})
}

// A stream is a vector of xoshiro256++ generators that have been loaded into variables.
type stream struct {
	b      *ir.Builder
	active ir.Mask
	saved  ir.Ref // where the state is in memory
	word   xoshiroState
}

// load loads the generators of m. The caller must call [stream.save] after drawing.
func (g generators) load(m bundleMember) *stream {
	saved := g.words.At(g.stateIndex.Add(m.offset)).Plus(m.laneShift)
	s := &stream{b: g.b, active: m.active, saved: saved}
	for i := range s.word {
		s.word[i] = saved.Plus(i * layout.Tile).Ints()
	}
	return s
}

// save writes the active lanes' states back.
func (s *stream) save() {
	for i, w := range s.word {
		ir.Merge(s.saved.Plus(i*layout.Tile), s.active, w)
	}
}

func (s *stream) uniform() ir.Floats { return uniformFromBits(s.b, s.word.next(s.b)) }
