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

// A model's kernels may take a stream's variates from a variate buffer, in which Go has computed them ahead:
// see package internal/kernel/variates. A method of Stream does so with intrinsic.Take, if intrinsic.CanBuffer
// is true, which it never is in ordinary Go.
//
// A buffer is filled in two steps. This file has the first, which draws a raw number for each variate, usually
// a uniform or a product of uniforms. variatebuffer_transform.go has the second, which turns them into variates.

// A recipe is how a kernel tells Go which distribution a buffer is for. It has the layout of a
// variates.Recipe, and holds the fields of a Distribution that a variate is computed from.
type recipe struct {
	kind       kind
	extraDraws int
	coeffs
	table *table
}

// rawParams is a sentinel for a recipe's extraDraws. It says that the coeffs hold the parameters of a method of
// Stream, which the method has checked, and not precomputed coefficients. newGenerator then calls the
// constructor.
const rawParams = -1

// methodRecipe returns the recipe for a call of the method of Stream for k, with the given parameters.
func methodRecipe(k kind, first, second float64) recipe {
	return recipe{kind: k, extraDraws: rawParams, coeffs: coeffs{a: first, b: second}}
}

// logProductRecipe returns the recipe for the logarithm of a product of the given number of uniforms. That
// is Erlang's formula with a scale of 1.
func logProductRecipe(factors int) recipe {
	return recipe{kind: erlangKind, extraDraws: factors - 1, coeffs: coeffs{a: 1}}
}

func init() { variates.NewGenerator = newGenerator }

// A generator fills variate buffers for one Distribution. It implements variates.Generator, which documents
// its methods.
type generator struct {
	Distribution
	isa cpufeat.ISA
}

// newGenerator decodes the words of a recipe. They follow its fields: word 0 is the kind, word 1 is extraDraws,
// words 2 to 5 are the coeffs, and word 6 is the address of the table divided by 8.
//
//go:nocheckptr
func newGenerator(words variates.Recipe, isa layout.ISA) variates.Generator {
	d := Distribution{kind: kind(words[0]), extraDraws: int(words[1]), coeffs: *(*coeffs)(unsafe.Pointer(&words[2]))}
	d.table = (*table)(unsafe.Add(nil, 8*words[6])) // the model keeps the table alive
	if first, second := d.a, d.b; d.extraDraws == rawParams {
		d = map[kind]func(first, second float64) Distribution{
			weibullKind: Weibull, paretoKind: Pareto, lognormalKind: Lognormal, gammaKind: Gamma, h2Kind: H2,
			smallPoissonKind: func(mean, _ float64) Distribution { return Poisson(mean) },
		}[d.kind](first, second)
	}
	return &generator{d, cpufeat.ISA(isa)}
}

func (g *generator) Skip(words *variates.Stream, count int) {
	s := (*Stream)(unsafe.Pointer(words))
	for range count * (1 + g.extraDraws) {
		s.Uint64()
	}
}

func (g *generator) Draw(words *variates.Stream, out []float64) {
	switch s := (*Stream)(unsafe.Pointer(words)); {
	case g.kind == h2Kind: // the sign of each number records its phase: negative for the long one
		for i := range out {
			phase := s.Float64() - g.d // g.d is the long phase's probability
			out[i] = math.Copysign(s.Float64(), phase)
		}
	case g.extraDraws >= fmath.ErlangFactors: // too many factors for one product, so make the whole variate now
		for i := range out {
			out[i] = s.draw(g.Distribution)
		}
	default:
		s.products(1+g.extraDraws, out)
	}
}

func (g *generator) Factors() int {
	if g.kind == h2Kind || g.extraDraws >= fmath.ErlangFactors {
		return 0
	}
	return 1 + g.extraDraws
}

func (g *generator) DrawGroup(group *variates.Group) {
	streams, blocks := &group.Streams, &group.Blocks
	asm.Products(g.isa, &frame.Products{
		Streams: unsafe.Slice(&streams[0][0], len(streams)*len(streams[0])),
		Out:     unsafe.Slice(&blocks[0][0], len(blocks)*len(blocks[0])),
		Factors: int64(g.Factors()),
	})
}

// products sets each element of out to a product of the stream's next uniforms. factors is the number of
// uniforms in each product.
func (s *Stream) products(factors int, out []float64) {
	s0, s1, s2, s3, flip := s.s0, s.s1, s.s2, s.s3, s.flip // locals stay in registers; a struct this large would not
	var x uint64
	if factors == 1 {
		for i := range out {
			x, s0, s1, s2, s3 = xoshiroStep(s0, s1, s2, s3)
			out[i] = uniformOf(x ^ flip)
		}
	} else {
		for i := range out {
			product := 1.0
			for range factors {
				x, s0, s1, s2, s3 = xoshiroStep(s0, s1, s2, s3)
				product *= uniformOf(x ^ flip)
			}
			out[i] = product
		}
	}
	s.s0, s.s1, s.s2, s.s3 = s0, s1, s2, s3
}
