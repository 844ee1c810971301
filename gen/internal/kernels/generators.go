package kernels

import (
	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/gen/internal/variate"
	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// generators is what every kernel that draws a variate works on.
type generators struct {
	b                  *ir.Builder
	active, words, out ir.Memory
	staged             ir.Memory // the variates of packed generators
	home               ir.Int    // where in words the states of the present tile are
}

func declareGenerators(b *ir.Builder) generators {
	return generators{
		b, activeMask(b),
		b.Slice("Words", ir.Uint64s, "tile by tile, four rows of 64 words: the generators' states; then a spare tile"),
		b.Slice("Out", ir.Float64s, "a variate a lane"),
		b.Array(layout.Tile), ir.Var(b.Int(0)),
	}
}

// next draws one uniform.
func (g generators) next(m member) ir.Floats {
	s := g.load(m)
	defer s.save()
	return s.uniform()
}

// deliver hands the caller the variates of a tile that eachTile has given.
func (g generators) deliver(t tile, variate func(member) ir.Floats) {
	directly := func() { t.inFlight(func(m member) { m.in(g.out).Plus(m.ahead).Set(variate(m)) }) }
	if !slowMasks(g.b) {
		directly()
		return
	}
	g.b.IfElse(g.packed(), func() { t.inFlight(func(m member) { m.of(g.staged).Set(variate(m)) }) }, directly)
}

func (g generators) spare() ir.Int { return g.words.Len().Plus(-layout.GeneratorTile) }

func (g generators) packed() ir.Test { return g.home.Is(ir.Eq, g.spare()) }

// eachTile runs draw on each tile. The generators of a sparse one may first move to the
// front of the spare tile, where they fill their vectors.
func (g generators) eachTile(draw func(tile)) {
	b := g.b
	move := func(to, from ir.Int) {
		for row := 0; row < layout.GeneratorTile; row += layout.Tile {
			g.words.At(to).Plus(row).Set(g.words.At(from).Plus(row).Int())
		}
	}
	eachTile(b, g.active, drawCost, func(t tile) {
		own := t.word.Mul(b.Int(layout.GeneratorTile))
		if ir.Set(g.home, own); !slowMasks(b) {
			draw(t)
			return
		}
		// byRank runs body on the active lanes, and returns how many there are.
		byRank := func(body func(lane, offset, rank ir.Int)) ir.Int {
			rank := ir.Var(b.Int(0))
			t.eachLane(t.active, func(lane, offset ir.Int) {
				body(lane, offset, rank)
				ir.Set(rank, rank.Plus(1))
			})
			return rank
		}
		drawing := tile{b, t.word, ir.Var(t.active)}
		t.ifSparse(t.active, func() {
			b.Block("pack the generators")
			ir.Set(g.home, g.spare())
			count := byRank(func(_, offset, rank ir.Int) { move(g.home.Add(rank), own.Add(offset)) })
			ir.Set(drawing.active, b.Int(1).ShlBy(count).Plus(-1))
		}, func() {})
		draw(drawing)
		b.If(g.packed(), func() {
			b.Block("unpack the generators and their variates")
			byRank(func(lane, offset, rank ir.Int) {
				move(own.Add(offset), g.home.Add(rank))
				g.out.At(lane).Set(g.staged.At(rank).Int())
			})
		})
	})
}

// A stream is a vector of xoshiro256++ generators.
type stream struct {
	b      *ir.Builder
	active ir.Mask
	home   ir.Ref
	word   variate.State
}

func (g generators) load(m member) *stream {
	home := g.words.At(g.home.Add(m.offset)).Plus(m.ahead)
	s := &stream{b: g.b, active: m.active, home: home}
	for i := range s.word {
		s.word[i] = home.Plus(i * layout.Tile).Ints()
	}
	return s
}

func (s *stream) save() {
	for i, w := range s.word {
		ir.Merge(s.home.Plus(i*layout.Tile), s.active, w)
	}
}

func (s *stream) uniform() ir.Floats { return variate.Uniform(s.b, s.word.Next(s.b)) }
