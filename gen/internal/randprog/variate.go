package randprog

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// variates has a pattern for each method that draws from a random.Stream, except IntN, which has none,
// and Draw, which variatePattern adds. A pattern is an expression with placeholders, and gives a float64
// that is finite and not negative. $p and $q stand for positive parameters, and $bit for a function that
// converts a bool to 0 or 1. Exponential is listed several times, so that it is picked more often.
var variates = []string{
	"$stream.Exponential($p)",
	"$stream.Exponential($p)",
	"$stream.Exponential($p)",
	"$stream.Exponential($p)",
	"$stream.Float64()",
	"$stream.Uniform(0, $p)",
	"$stream.Uniform($p, $p+$q)",
	"$stream.ShiftedExponential($p, $p+$q)",
	"$stream.Triangular(0, $p, $p+$q)",
	"$stream.Erlang(2, $p)",
	"$stream.Erlang(int(math.Ceil($q)), $p)",
	"$stream.H2($p, 1+$q)",
	"$stream.Lognormal($p, $q)",
	"$stream.Weibull(1+$q, $p)",
	"$stream.Pareto(2+$q, $p)",
	"$stream.Gamma($p, $q)",
	"math.Abs($stream.Normal($p, $q))",
	"float64($stream.Poisson($p))",
	"float64($stream.Poisson(38+$p) & 3)",
	"float64($stream.Uint64() >> 62)",
	"float64($bit($stream.Bernoulli(min($p, 0.7))))",
}

// costlyVariate matches the patterns that compile to a lot of code.
var costlyVariate = regexp.MustCompile(`Gamma|Poisson|Normal|Lognormal`)

// maxDrawCalls bounds the calls of Stream.Draw, each of which inlines the code of every
// distribution.
const maxDrawCalls = 2

// A drawTemplate is a way to draw from a stream. Besides $stream, its text may contain $owner for
// the struct that holds the stream, and $index for the last index in the stream's expression.
type drawTemplate struct {
	pattern string // one of variates, or a call of Draw
	text    string // pattern with $p and $q filled in
}

// stream returns one of the model's streams. It favours those that have already been drawn from, so
// that streams get several uses.
func (g *generator) stream() place {
	if g.chance(50) {
		if p, ok := g.findPlace(writing, func(t *typ) bool { return g.model.usualDraws[t] != drawTemplate{} }); ok {
			return p
		}
	}
	p, _ := g.findPlace(writing, streamType.is)
	return p
}

// variate returns a draw from one of the model's streams, or a constant if the draw would exceed
// maxDrawCalls. It adds an estimate for the library's code to the size of the current function.
func (g *generator) variate() string {
	p := g.stream()
	template, used := g.model.usualDraws[p.typ]
	switch {
	case !used:
		template = g.withParameters(g.variatePattern(p), p, false)
		g.model.usualDraws[p.typ] = template
	case g.chance(g.model.mixedDrawPercent):
		template = g.withParameters(pick(g, template.pattern, g.variatePattern(p)), p, true)
	}
	g.inlinedBytes += 60
	if costlyVariate.MatchString(template.pattern) {
		g.inlinedBytes += 350
	}
	if strings.Contains(template.pattern, "Draw") {
		if g.model.drawCalls == maxDrawCalls {
			return "0.75"
		}
		g.model.drawCalls++
		g.inlinedBytes += 700
	}
	index := "0" // a pointer to a record does not say which element it is
	if p.index != "" {
		index = call("int", p.index)
	}
	return strings.NewReplacer("$stream", p.text, "$owner", p.parent.text, "$index", index).Replace(template.text)
}

// variatePattern returns a random pattern for a draw from stream: one of variates, or a call of Draw.
func (g *generator) variatePattern(stream place) string {
	if g.model.drawCalls == 0 {
		if i := slices.IndexFunc(stream.parent.typ.fields, distributionType.is); i >= 0 && g.chance(70) {
			return "math.Abs($stream.Draw($owner." + fieldName(i) + "))"
		}
		if g.chance(3) {
			name := g.globalName("distributions")
			g.declare("var %s = [2]random.Distribution{random.Erlang(2, 1), random.Discrete([]float64{0, 1, 2}, []float64{1, 2, 1})}", name)
			return "$stream.Draw(" + name + "[$index&1])"
		}
	}
	pattern := pick(g, variates...)
	if strings.Contains(pattern, "$bit") {
		return strings.Replace(pattern, "$bit", g.bitFunction(), 1)
	}
	return pattern
}

// withParameters fills in $p and $q in pattern. If once is true, the template is used for one
// draw only, so it may refer to the variables now in scope.
func (g *generator) withParameters(pattern string, stream place, once bool) drawTemplate {
	return drawTemplate{pattern, strings.NewReplacer("$p", g.parameter(stream, once), "$q", g.parameter(stream, false)).Replace(pattern)}
}

// parameter returns a positive float64 for a parameter of a draw from stream. once is as for
// withParameters.
func (g *generator) parameter(stream place, once bool) string {
	field := func(owner string, t *typ) string {
		return owner + "." + fieldName(slices.IndexFunc(t.fields, positiveType.is))
	}
	return g.choose(
		option{3, func() string { return pick(g, "0.25", "0.5", "1.0", "1.5") }},
		option{6, func() string { return field("$owner", stream.parent.typ) }},
		option{2, func() string { return field("r", g.receiver) }},
		option{1, func() string {
			g.declare("var %s = [4]float64{0.5, 1, 0.25, 2}", g.globalName("means"))
			return g.globalName("means") + "[$index&3]"
		}},
		option{8, func() string {
			if !once {
				return ""
			}
			p, _ := g.findPlace(reading, positiveType.is)
			return pick(g, p.text, g.positive())
		}},
	)
}

func (g *generator) positive() string { return fmt.Sprintf("float64(1+%s&3)", g.leaf(intType)) }

func (g *generator) variateDeclaration() string {
	declaration := g.define(g.variate(), float64Type)
	v := g.scope[len(g.scope)-1]
	v.immutable, v.isDelay = true, true
	return declaration
}

func (g *generator) setParameter() string {
	p, ok := g.findPlace(writing, positiveType.is)
	if !ok {
		return ""
	}
	return p.text + " = " + g.positive()
}

// replaceStream returns an assignment to a stream. In Handle that would cost the stream its variate
// buffer, so there only a model that mixes its draws gets one.
func (g *generator) replaceStream() string {
	if g.model.mixedDrawPercent == 0 && !g.inStartOrFinish {
		return ""
	}
	p := g.stream()
	return p.text + " = " + pick(g, p.text+".Antithetic()", "random.NewStream(sum, 1, 2)")
}

// peek returns the next bits of a stream without advancing it, by drawing from a copy.
func (g *generator) peek(stream string) string {
	g.declare("func %s(stream random.Stream) uint64 { return stream.Uint64() }", g.globalName("peek"))
	return call(g.globalName("peek"), stream)
}
