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

// This file turns a buffer's block of uniforms into variates.

// Transform takes one step through all the numbers before the next. As one chain, the
// steps of a variate are longer than a CPU can look ahead.
func (g *generator) Transform(xs []float64, scratch *variates.Scratch) {
	switch {
	case g.kind == h2Kind:
		g.twoPhases(xs, scratch)
	case g.moreDraws >= fmath.ErlangRun: // Draw has made them
	case g.kind <= shiftedKind:
		g.logarithms(xs, g.a, g.b, scratch)
	case g.kind == weibullKind:
		g.logarithms(xs, -1, 0, scratch)
		fallthrough
	case g.kind == paretoKind:
		g.logarithms(xs, g.b, 0, scratch)
		g.exponentials(xs, g.a)
	case g.kind == normalKind:
		g.normals(xs, g.b, g.a, scratch)
	case g.kind == lognormalKind:
		g.normals(xs, g.b, -g.c, scratch)
		g.exponentials(xs, g.a)
	case g.isa != cpufeat.Go:
		fromUniformLanes(allLanes(len(xs)), g.Distribution, xs, xs)
	default:
		for i, u := range xs {
			xs[i] = g.finish(u)
		}
	}
}

var masks = sync.OnceValue(newMasks)

func newMasks() (all []lanes.Mask) {
	for width := 0; width <= variates.MaxBlock; width += layout.Line {
		all = append(all, lanes.All(width))
	}
	return all
}

func allLanes(width int) lanes.Mask { return masks()[width/layout.Line] }

func (g *generator) twoPhases(xs []float64, scratch *variates.Scratch) {
	var scales [variates.MaxBlock]float64
	for i, x := range xs {
		scales[i], xs[i] = h2Scale(terms{a: g.a, c: g.c}, x), math.Abs(x)
	}
	g.logarithms(xs, 1, 0, scratch)
	for i, ln := range xs {
		xs[i] = shifted(terms{a: scales[i], b: g.b}, ln)
	}
}

// logarithms replaces each x with shift + scale·ln x.
func (g *generator) logarithms(xs []float64, scale, shift float64, scratch *variates.Scratch) {
	if g.isa == cpufeat.Go {
		for i, x := range xs {
			xs[i] = shifted(terms{a: scale, b: shift}, fmath.LogScaled(x, 0))
		}
		return
	}
	if len(xs) == 0 || len(xs) > layout.Block || len(xs)%layout.Line != 0 {
		panic("random: a block of variates has a bad length")
	}
	asm.Logarithms(g.isa, &frame.Logarithms{Values: xs, Scale: scale, Offset: shift, Scratch: scratch[:]})
}

// exponentials replaces each x with factor·eˣ.
func (g *generator) exponentials(xs []float64, factor float64) {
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

// normals replaces each uniform with a normal variate. About one in seven lies in a tail, and so
// one in most vectors. Those are packed into vectors of their own.
func (g *generator) normals(us []float64, sd, mean float64, scratch *variates.Scratch) {
	var places [variates.MaxBlock]uint16
	tails, n := scratch[:len(us)], 0
	for i, u := range us {
		places[n], tails[n] = uint16(i), u
		n += int(math.Float64bits(marginToTail(u)) >> 63) // Go would make a branch of a comparison
	}
	if g.isa == cpufeat.Go {
		for i, u := range us {
			us[i] = centralNormalOf(u, sd, mean)
		}
		for i, u := range tails[:n] {
			us[places[i]] = tailNormalOf(u, sd, mean)
		}
		return
	}
	if centralNormalOfLanes(allLanes(len(us)), us, sd, mean, us); n == 0 {
		return
	}
	tails = variates.PadToLine(tails, n)
	tailNormalOfLanes(allLanes(len(tails)), tails, sd, mean, tails)
	for i, x := range tails[:n] {
		us[places[i]] = x
	}
}

//lockstep:unify
//lockstep:shared sd, mean
func centralNormalOf(u, sd, mean float64) float64 {
	return normal(terms{a: mean, b: sd}, centralNormal(u))
}

//lockstep:unify
//lockstep:shared sd, mean
func tailNormalOf(u, sd, mean float64) float64 { return normal(terms{a: mean, b: sd}, tailNormal(u)) }
