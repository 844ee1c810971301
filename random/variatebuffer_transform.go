package random

import (
	"math"
	"sync"

	"github.com/lockstep/lockstep/asm"
	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/internal/kernel/frame"
	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/internal/kernel/variates"
	"github.com/lockstep/lockstep/internal/numeric/fmath"
	"github.com/lockstep/lockstep/lanes"
)

// This file turns a block of raw numbers, which generator.Draw has drawn for a variate buffer, into variates.
// g.a to g.d are the distribution's coeffs, whose meanings are given by functions such as normalCoeffs. A
// function whose name ends in Lanes is the SIMD form that unify generates from the function without the suffix.

// Transform applies each step of the formula to all of xs before it starts the next step. The steps of a
// single variate form a dependency chain that is longer than a CPU can look ahead.
func (g *generator) Transform(xs []float64, scratch *variates.Scratch) {
	switch {
	case g.kind == h2Kind:
		g.applyH2(xs, scratch)
	case g.extraDraws >= fmath.ErlangFactors: // Draw has already made the variates
	case g.kind <= shiftedKind:
		g.applyLog(xs, g.a, g.b, scratch)
	case g.kind == weibullKind:
		g.applyLog(xs, -1, 0, scratch)
		fallthrough
	case g.kind == paretoKind:
		g.applyLog(xs, g.b, 0, scratch)
		g.applyExp(xs, g.a)
	case g.kind == normalKind:
		g.applyNormal(xs, g.b, g.a, scratch)
	case g.kind == lognormalKind:
		g.applyNormal(xs, g.b, -g.c, scratch)
		g.applyExp(xs, g.a)
	case g.isa != cpufeat.Go:
		fromUniformLanes(allLanes(len(xs)), g.Distribution, xs, xs)
	default:
		for i, u := range xs {
			xs[i] = g.variateOf(u)
		}
	}
}

// masks returns masks with all lanes active. Mask i has the width i*layout.Line, up to variates.MaxBlock.
var masks = sync.OnceValue(newMasks)

func newMasks() (all []lanes.Mask) {
	for width := 0; width <= variates.MaxBlock; width += layout.Line {
		all = append(all, lanes.All(width))
	}
	return all
}

// allLanes returns a shared mask with all lanes active. width must be a multiple of layout.Line.
func allLanes(width int) lanes.Mask { return masks()[width/layout.Line] }

// applyH2 replaces each x, a uniform whose sign gives the phase, with an H2 variate.
func (g *generator) applyH2(xs []float64, scratch *variates.Scratch) {
	var scales [variates.MaxBlock]float64
	// With a probability of 0 in coeffs.d, h2Scale picks the long phase exactly for a negative x.
	for i, x := range xs {
		scales[i], xs[i] = h2Scale(coeffs{a: g.a, c: g.c}, x), math.Abs(x)
	}
	g.applyLog(xs, 1, 0, scratch)
	for i, ln := range xs {
		xs[i] = shifted(coeffs{a: scales[i], b: g.b}, ln)
	}
}

// applyLog replaces each x with shift + scale·ln x.
func (g *generator) applyLog(xs []float64, scale, shift float64, scratch *variates.Scratch) {
	if g.isa == cpufeat.Go {
		for i, x := range xs {
			xs[i] = shifted(coeffs{a: scale, b: shift}, fmath.LogScaled(x, 0))
		}
		return
	}
	if len(xs) == 0 || len(xs) > layout.MaxVariateBlock || len(xs)%layout.Line != 0 {
		panic("random: a block of variates is empty, too long, or not a whole number of cache lines")
	}
	asm.Logarithms(g.isa, &frame.Logarithms{Values: xs, Scale: scale, Offset: shift, Scratch: scratch[:]})
}

// applyExp replaces each x with factor·eˣ.
func (g *generator) applyExp(xs []float64, factor float64) {
	if g.isa != cpufeat.Go {
		scaledExpLanes(allLanes(len(xs)), xs, factor, xs)
		return
	}
	for i, x := range xs {
		xs[i] = scaledExp(x, factor)
	}
}

//lockstep:unify
//lockstep:shared factor
func scaledExp(x, factor float64) float64 { return float64(factor * fmath.Exp(x)) }

// applyNormal replaces each uniform in us with a normal variate. About one uniform in seven lies in a tail, so
// most vectors would have to run the slow code for tails. Instead, all uniforms go through the central
// formula, and those in a tail are packed into vectors of their own and redone.
func (g *generator) applyNormal(us []float64, sd, mean float64, scratch *variates.Scratch) {
	var tailIndexes [variates.MaxBlock]uint16
	tails, n := scratch[:len(us)], 0
	for i, u := range us {
		tailIndexes[n], tails[n] = uint16(i), u
		n += int(math.Float64bits(marginToTail(u)) >> 63) // the sign bit; Go would compile a comparison to a branch
	}
	if g.isa == cpufeat.Go {
		for i, u := range us {
			us[i] = centralNormalOf(u, sd, mean)
		}
		for i, u := range tails[:n] {
			us[tailIndexes[i]] = tailNormalOf(u, sd, mean)
		}
		return
	}
	centralNormalOfLanes(allLanes(len(us)), us, sd, mean, us)
	if n == 0 {
		return
	}
	tails = variates.PadToLine(tails, n)
	tailNormalOfLanes(allLanes(len(tails)), tails, sd, mean, tails)
	for i, x := range tails[:n] {
		us[tailIndexes[i]] = x
	}
}

//lockstep:unify
//lockstep:shared sd, mean
func centralNormalOf(u, sd, mean float64) float64 {
	return normal(coeffs{a: mean, b: sd}, centralNormal(u))
}

//lockstep:unify
//lockstep:shared sd, mean
func tailNormalOf(u, sd, mean float64) float64 { return normal(coeffs{a: mean, b: sd}, tailNormal(u)) }
