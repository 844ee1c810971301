package author

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// variates has a template for each method of a stream, whose value is a float64 that is
// finite and not negative. $p and $q stand for positive parameters. The methods with
// little code come more than once.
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

var costlyVariate = regexp.MustCompile(`Gamma|Poisson|Normal|Lognormal`)

// mostDrawCalls bounds the calls of Draw, each of which has the code of every distribution.
const mostDrawCalls = 2

// A drawTemplate is a way to draw from a stream. Besides $stream, its text may have $owner for
// the stream's struct, and $index for the last index on the way to the stream.
type drawTemplate struct {
	method string // one of variates, or a call of Draw
	text   string // the same with parameters
}

// stream favours those that have been drawn from, so that their uses meet.
func (a *author) stream() place {
	if a.chance(50) {
		if p, ok := a.find(writing, func(t *typ) bool { return a.model.usualDraws[t] != drawTemplate{} }); ok {
			return p
		}
	}
	p, _ := a.find(writing, streamType.is)
	return p
}

// variate returns a draw from one of the model's streams, unless that costs too much.
func (a *author) variate() string {
	p := a.stream()
	template, used := a.model.usualDraws[p.typ]
	switch {
	case !used:
		template = a.withParameters(a.variateMethod(p), p, false)
		a.model.usualDraws[p.typ] = template
	case a.chance(a.model.mixedDraws):
		template = a.withParameters(pick(a, template.method, a.variateMethod(p)), p, true)
	}
	if a.bytes += 60; costlyVariate.MatchString(template.method) {
		a.bytes += 350
	}
	if strings.Contains(template.method, "Draw") {
		if a.model.drawCalls == mostDrawCalls {
			return "0.75"
		}
		a.model.drawCalls++
		a.bytes += 700
	}
	index := "0" // a pointer to a record does not say which element it is
	if p.index != "" {
		index = call("int", p.index)
	}
	return strings.NewReplacer("$stream", p.text, "$owner", p.owner.text, "$index", index).Replace(template.text)
}

func (a *author) variateMethod(stream place) string {
	if a.model.drawCalls == 0 {
		if i := slices.IndexFunc(stream.owner.typ.fields, distributionType.is); i >= 0 && a.chance(70) {
			return "math.Abs($stream.Draw($owner." + fieldName(i) + "))"
		}
		if a.chance(3) {
			name := a.global("distributions")
			a.declare("var %s = [2]random.Distribution{random.Erlang(2, 1), random.Discrete([]float64{0, 1, 2}, []float64{1, 2, 1})}", name)
			return "$stream.Draw(" + name + "[$index&1])"
		}
	}
	method := pick(a, variates...)
	if strings.Contains(method, "$bit") {
		return strings.Replace(method, "$bit", a.bitFunction(), 1)
	}
	return method
}

// withParameters may use the scope if the template is for one draw only.
func (a *author) withParameters(method string, stream place, once bool) drawTemplate {
	return drawTemplate{method, strings.NewReplacer("$p", a.parameter(stream, once), "$q", a.parameter(stream, false)).Replace(method)}
}

func (a *author) parameter(stream place, once bool) string {
	field := func(owner string, t *typ) string {
		return owner + "." + fieldName(slices.IndexFunc(t.fields, positiveType.is))
	}
	return a.choose(
		option{3, func() string { return pick(a, "0.25", "0.5", "1.0", "1.5") }},
		option{6, func() string { return field("$owner", stream.owner.typ) }},
		option{2, func() string { return field("r", a.receiver) }},
		option{1, func() string {
			a.declare("var %s = [4]float64{0.5, 1, 0.25, 2}", a.global("means"))
			return a.global("means") + "[$index&3]"
		}},
		option{8, func() string {
			if !once {
				return ""
			}
			p, _ := a.find(reading, positiveType.is)
			return pick(a, p.text, a.positive())
		}},
	)
}

func (a *author) positive() string { return fmt.Sprintf("float64(1+%s&3)", a.leaf(intType)) }

func (a *author) declareVariate() string {
	declaration := a.define(a.variate(), float64Type)
	v := a.scope[len(a.scope)-1]
	v.fixed, v.delay = true, true
	return declaration
}

func (a *author) setParameter() string {
	p, ok := a.find(writing, positiveType.is)
	if !ok {
		return ""
	}
	return p.text + " = " + a.positive()
}

func (a *author) replaceStream() string {
	if a.model.mixedDraws == 0 && !a.setup {
		return ""
	}
	p := a.stream()
	return p.text + " = " + pick(a, p.text+".Antithetic()", "random.NewStream(sum, 1, 2)")
}

// peek returns the next bits of a stream, which it draws from a copy.
func (a *author) peek(stream string) string {
	a.declare("func %s(stream random.Stream) uint64 { return stream.Uint64() }", a.global("peek"))
	return call(a.global("peek"), stream)
}
