package codegen_test

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// A random program is executed in two ways, which must agree: it is built into a kernel and
// compiled, and it is interpreted in plain Go on a reference state. Its variables are live from
// start to end. At maxVariables of each kind, they outnumber the registers of every machine.

const (
	maxVariables = 24 // of each kind
	maxWidth     = 16 // of a paired AVX-512 kernel

	// The layout of memory.Words: a table that the program accesses, and then the variables of each
	// kind.
	tableSize = 64
	scalarsAt = tableSize
	masksAt   = scalarsAt + maxVariables
	intsAt    = masksAt + maxVariables
	floatsAt  = intsAt + maxVariables*maxWidth
	wordCount = floatsAt + maxVariables*maxWidth
)

// A memory is a program's input or output. The test exchanges it as JSON with the driver,
// testdata/driver.go, which runs the compiled kernels.
type memory struct {
	Words  []uint64
	Halves []uint32 // a table of 32-bit elements
	Yields int      // how often the program has yielded
}

var edgeValues = []uint64{
	0, 1, 2, 63, 64, math.MaxInt32, 1 << 31, 1 << 32, math.MaxInt64, 1 << 63, math.MaxUint64, math.MaxUint64 - 1<<31,
	word(1), word(-1), word(0.1), word(math.MaxFloat64), word(math.Inf(1)), word(math.Inf(-1)), word(math.NaN()),
}

func word(x float64) uint64  { return math.Float64bits(x) }
func float(x uint64) float64 { return math.Float64frombits(x) }

func randomWord(r *rand.Rand) uint64 {
	return []uint64{edgeValues[r.IntN(len(edgeValues))], r.Uint64(), word(r.NormFloat64())}[r.IntN(3)]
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

// A reference is the state of the interpreter. It keeps the variables in Words, at the places from
// which the kernel loads them and to which it stores them.
type reference struct {
	memory
	width  int
	array  [tableSize]uint64
	small  [layout.Line]uint64
	exited bool // the program has jumped to its end
}

func (m *reference) scalar(v int) *uint64     { return &m.Words[scalarsAt+v] }
func (m *reference) mask(v int) *uint64       { return &m.Words[masksAt+v] }
func (m *reference) ints(v int) []uint64      { return m.Words[intsAt+v*maxWidth:][:m.width] }
func (m *reference) floats(v int) []uint64    { return m.Words[floatsAt+v*maxWidth:][:m.width] }
func (m *reference) maskHas(v, lane int) bool { return *m.mask(v)>>lane&1 != 0 }
func (m *reference) all() uint64              { return 1<<m.width - 1 }

// setLanes sets each lane of dst to value(lane). It computes all lanes first, since value may read
// dst.
func setLanes(dst []uint64, value func(lane int) uint64) {
	next := make([]uint64, len(dst))
	for lane := range next {
		next[lane] = value(lane)
	}
	copy(dst, next)
}

func (m *reference) setMask(v int, holds func(lane int) bool) {
	var bits uint64
	for lane := range m.width {
		if holds(lane) {
			bits |= 1 << lane
		}
	}
	*m.mask(v) = bits
}

// A kernel holds a program's IR variables while the program is being built.
type kernel struct {
	b                    *ir.Builder
	words, halves, array ir.Memory
	small                ir.SmallTable
	scalars              []ir.Int
	masks                []ir.Mask
	ints                 []ir.Ints
	floats               []ir.Floats
	heap                 ir.Memory
	table                ir.Ints // the address of Words, as an index into the Heap
	callees              []callee
	end                  ir.Label
}

// A step is a piece of a program: build emits its IR, and run interprets it.
type step struct {
	build func(*kernel)
	run   func(*reference)
}

func sequence(steps []step) step {
	return step{
		func(k *kernel) {
			for _, s := range steps {
				s.build(k)
			}
		},
		func(m *reference) {
			for _, s := range steps {
				if !m.exited {
					s.run(m)
				}
			}
		},
	}
}

type program struct {
	varCount int // of each kind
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
	for v := range p.varCount {
		k.scalars = append(k.scalars, at(scalarsAt+v).Int())
		k.masks = append(k.masks, at(masksAt+v).Int().Mask())
		k.ints = append(k.ints, at(intsAt+v*maxWidth).Ints())
		k.floats = append(k.floats, at(floatsAt+v*maxWidth).Floats())
	}
	k.declare(p.routines)
	b.Scope(func(end ir.Label) {
		k.end = end
		p.body.build(k)
		k.define(p.routines)
	})
	for v := range p.varCount {
		at(scalarsAt + v).Set(k.scalars[v])
		at(masksAt + v).Set(k.masks[v].Bits())
		at(intsAt + v*maxWidth).Set(k.ints[v])
		at(floatsAt + v*maxWidth).Set(k.withoutNaN(v))
	}
}

func (p program) run(in memory, width int) memory {
	if p.paired && width > 1 {
		width *= 2
	}
	m := &reference{memory: memory{Words: slices.Clone(in.Words), Halves: slices.Clone(in.Halves)}, width: width}
	copy(m.small[:], m.Words)
	for v := range p.varCount {
		*m.mask(v) &= m.all()
	}
	p.body.run(m)
	for v := range p.varCount {
		setLanes(m.floats(v), func(lane int) uint64 { return m.withoutNaN(v, lane) })
	}
	return m.memory
}

// The bits of a NaN are unspecified, so withoutNaN replaces it with 7 wherever they would be
// visible.

func (k *kernel) withoutNaN(v int) ir.Floats {
	return ir.Select(k.floats[v].IsNumber(), k.floats[v], k.b.Floats(7))
}

func (m *reference) withoutNaN(v, lane int) uint64 {
	if x := m.floats(v)[lane]; !math.IsNaN(float(x)) {
		return x
	}
	return word(7)
}
