package random

import (
	"math"
	"unsafe"

	"github.com/lockstep/lockstep/asm"
	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/internal/kernel/frame"
	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/internal/kernel/variates"
	"github.com/lockstep/lockstep/internal/numeric/fmath"
)

// A model's kernels may take a stream's variates from a buffer: see package internal/kernel/variates.
// This file draws the uniforms for them.

// A recipe is a distribution, as a kernel gives it. If moreDraws is asGiven, its terms
// are a method's parameters, which the method has checked.
type recipe struct {
	kind      kind
	moreDraws int
	terms
	table *table
}

const asGiven = -1

func given(k kind, first, second float64) recipe {
	return recipe{kind: k, moreDraws: asGiven, terms: terms{a: first, b: second}}
}

// logarithms returns the recipe for the logarithm of a product of so many uniforms.
func logarithms(factors int) recipe {
	return recipe{kind: erlangKind, moreDraws: factors - 1, terms: terms{a: 1}}
}

func init() { variates.NewGenerator = newGenerator }

type generator struct {
	Distribution
	isa cpufeat.ISA
}

//go:nocheckptr
func newGenerator(words variates.Recipe, isa layout.ISA) variates.Generator {
	d := Distribution{kind: kind(words[0]), moreDraws: int(words[1]), terms: *(*terms)(unsafe.Pointer(&words[2]))}
	d.table = (*table)(unsafe.Add(nil, 8*words[6])) // the model keeps it alive
	if first, second := d.a, d.b; d.moreDraws == asGiven {
		d = map[kind]func(first, second float64) Distribution{
			weibullKind: Weibull, paretoKind: Pareto, lognormalKind: Lognormal, gammaKind: Gamma, h2Kind: H2,
			smallPoissonKind: func(mean, _ float64) Distribution { return Poisson(mean) },
		}[d.kind](first, second)
	}
	return &generator{d, cpufeat.ISA(isa)}
}

func (g *generator) Skip(words *variates.Stream, count int) {
	s := (*Stream)(unsafe.Pointer(words))
	for range count * (1 + g.moreDraws) {
		s.Uint64()
	}
}

func (g *generator) Draw(words *variates.Stream, out []float64) {
	switch s := (*Stream)(unsafe.Pointer(words)); {
	case g.kind == h2Kind: // the sign tells the phase
		for i := range out {
			phase := s.Float64() - g.d
			out[i] = math.Copysign(s.Float64(), phase)
		}
	case g.moreDraws >= fmath.ErlangRun:
		for i := range out {
			out[i] = s.draw(g.Distribution)
		}
	default:
		s.products(1+g.moreDraws, out)
	}
}

func (g *generator) Factors() int {
	if g.kind == h2Kind || g.moreDraws >= fmath.ErlangRun {
		return 0
	}
	return 1 + g.moreDraws
}

func (g *generator) DrawGroup(group *variates.Group) {
	streams, blocks := &group.Streams, &group.Blocks
	asm.Products(g.isa, &frame.Products{
		Streams: unsafe.Slice(&streams[0][0], len(streams)*len(streams[0])),
		Out:     unsafe.Slice(&blocks[0][0], len(blocks)*len(blocks[0])),
		Factors: int64(g.Factors()),
	})
}

// products fills a slice with products of so many uniforms.
func (s *Stream) products(factors int, out []float64) {
	s0, s1, s2, s3, flip := s.s0, s.s1, s.s2, s.s3, s.flip // Go would keep a struct this large in memory
	var x uint64
	if factors == 1 {
		for i := range out {
			x, s0, s1, s2, s3 = next(s0, s1, s2, s3)
			out[i] = uniformOf(x ^ flip)
		}
	} else {
		for i := range out {
			product := 1.0
			for range factors {
				x, s0, s1, s2, s3 = next(s0, s1, s2, s3)
				product *= uniformOf(x ^ flip)
			}
			out[i] = product
		}
	}
	s.s0, s.s1, s.s2, s.s3 = s0, s1, s2, s3
}
