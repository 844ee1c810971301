package compile_test

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// A random program has two meanings, which must agree: the kernel that it
// builds, and what it does to a model in plain Go. Its variables are live from
// start to end, and outnumber the registers of any machine if it uses them all.

const (
	variables = 24 // of each kind, at most
	widest    = 16

	// Words starts with a table for the program, and then has the variables.
	tableSize = 64
	scalarsAt = tableSize
	masksAt   = scalarsAt + variables
	intsAt    = masksAt + variables
	floatsAt  = intsAt + variables*widest
	wordCount = floatsAt + variables*widest
)

// memory is what the driver reads and writes.
type memory struct {
	Words  []uint64
	Halves []uint32
	Yields int
}

var edges = []uint64{
	0, 1, 2, 63, 64, math.MaxInt32, 1 << 31, 1 << 32, math.MaxInt64, 1 << 63, math.MaxUint64, math.MaxUint64 - 1<<31,
	word(1), word(-1), word(0.1), word(math.MaxFloat64), word(math.Inf(1)), word(math.Inf(-1)), word(math.NaN()),
}

func word(x float64) uint64  { return math.Float64bits(x) }
func float(x uint64) float64 { return math.Float64frombits(x) }

func randomWord(r *rand.Rand) uint64 {
	return []uint64{edges[r.IntN(len(edges))], r.Uint64(), word(r.NormFloat64())}[r.IntN(3)]
}

func randomMemory(r *rand.Rand) memory {
	m := memory{Words: make([]uint64, wordCount), Halves: make([]uint32, tableSize)}
	for i := range m.Words {
		m.Words[i] = randomWord(r)
	}
	for i := range m.Halves {
		m.Halves[i] = r.Uint32()
	}
	return m
}

// A model keeps the variables where the kernel loads and stores them.
type model struct {
	memory
	width int
	array [tableSize]uint64
	small [layout.Line]uint64
	left  bool // it has gone to its end
}

func (m *model) scalar(v int) *uint64  { return &m.Words[scalarsAt+v] }
func (m *model) mask(v int) *uint64    { return &m.Words[masksAt+v] }
func (m *model) ints(v int) []uint64   { return m.Words[intsAt+v*widest:][:m.width] }
func (m *model) floats(v int) []uint64 { return m.Words[floatsAt+v*widest:][:m.width] }
func (m *model) has(v, lane int) bool  { return *m.mask(v)>>lane&1 != 0 }
func (m *model) all() uint64           { return 1<<m.width - 1 }

// fill sets each lane of a vector, after working all of them out.
func fill(dst []uint64, value func(lane int) uint64) {
	next := make([]uint64, len(dst))
	for lane := range next {
		next[lane] = value(lane)
	}
	copy(dst, next)
}

func (m *model) setMask(v int, holds func(lane int) bool) {
	var bits uint64
	for lane := range m.width {
		if holds(lane) {
			bits |= 1 << lane
		}
	}
	*m.mask(v) = bits
}

// A kernel holds the same variables while it is built.
type kernel struct {
	b                    *ir.Builder
	words, halves, array ir.Memory
	small                ir.SmallTable
	scalars              []ir.Int
	masks                []ir.Mask
	ints                 []ir.Ints
	floats               []ir.Floats
	heap                 ir.Memory
	table                ir.Ints // where Words is in the heap
	callees              []callee
	end                  ir.Label
}

// A step is a piece of a program, in both its meanings.
type step struct {
	build func(*kernel)
	run   func(*model)
}

func sequence(steps []step) step {
	return step{
		func(k *kernel) {
			for _, s := range steps {
				s.build(k)
			}
		},
		func(m *model) {
			for _, s := range steps {
				if !m.left {
					s.run(m)
				}
			}
		},
	}
}

type program struct {
	used     int // variables of each kind
	paired   bool
	routines []routine
	body     step
}

func (p program) build(b *ir.Builder) {
	if p.paired && b.Width > 1 {
		b.Pair()
	}
	k := &kernel{b: b, words: b.Slice("Words", ir.Uint64s, "a table, and the variables"), halves: b.Slice("Halves", ir.Uint32s, "a table")}
	k.array, k.heap, k.table = b.Array(tableSize), b.Slice("Heap", ir.Heap, "nil"), b.IntsParam("Table", "the address of Words, over 8")
	at := func(i int) ir.Ref { return k.words.At(b.Int(0)).Plus(i) }
	for i := 0; i < tableSize; i += b.Width {
		k.array.At(b.Int(int64(i))).Set(b.Ints(0))
	}
	k.small = b.SmallTable()
	for i := range layout.Line {
		k.small.Set(b.Int(int64(i)), at(i).Int())
	}
	for v := range p.used {
		k.scalars = append(k.scalars, at(scalarsAt+v).Int())
		k.masks = append(k.masks, at(masksAt+v).Int().Mask())
		k.ints = append(k.ints, at(intsAt+v*widest).Ints())
		k.floats = append(k.floats, at(floatsAt+v*widest).Floats())
	}
	k.declare(p.routines)
	b.Scope(func(end ir.Label) {
		k.end = end
		p.body.build(k)
		k.define(p.routines)
	})
	for v := range p.used {
		at(scalarsAt + v).Set(k.scalars[v])
		at(masksAt + v).Set(k.masks[v].Bits())
		at(intsAt + v*widest).Set(k.ints[v])
		at(floatsAt + v*widest).Set(k.number(v))
	}
}

func (p program) run(in memory, width int) memory {
	if p.paired && width > 1 {
		width *= 2
	}
	m := &model{memory: memory{Words: slices.Clone(in.Words), Halves: slices.Clone(in.Halves)}, width: width}
	copy(m.small[:], m.Words)
	for v := range p.used {
		*m.mask(v) &= m.all()
	}
	p.body.run(m)
	for v := range p.used {
		fill(m.floats(v), func(lane int) uint64 { return m.number(v, lane) })
	}
	return m.memory
}

// A NaN's bits are not promised, so wherever they would show it counts as 7.

func (k *kernel) number(v int) ir.Floats {
	return ir.Select(k.floats[v].IsNumber(), k.floats[v], k.b.Floats(7))
}

func (m *model) number(v, lane int) uint64 {
	if x := m.floats(v)[lane]; !math.IsNaN(float(x)) {
		return x
	}
	return word(7)
}
