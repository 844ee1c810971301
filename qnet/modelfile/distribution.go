package modelfile

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/internal/text/nearest"
	"github.com/lockstep/lockstep/qnet/modelfile/internal/tree"
	"github.com/lockstep/lockstep/random"
)

// A family is a distribution without its parameters. All of a model's are of times or
// counts, so its reader refuses the parameters that ask for a negative value.
type family struct {
	names []string // the usual one first
	keys  []string
	read  func(*reader, record) random.Distribution
}

var families = []family{
	{[]string{"const", "constant", "deterministic"}, []string{"value"}, func(_ *reader, t record) random.Distribution {
		return random.Constant(t.need("value", "2").notNegative())
	}},
	{[]string{"exp", "exponential"}, []string{"mean", "rate"}, readExponential},
	{[]string{"erlang"}, []string{"k", "mean"}, func(_ *reader, t record) random.Distribution {
		return random.Erlang(t.need("k", "4").whole(1, maxStages, ""), t.need("mean", "5").positive())
	}},
	{[]string{"h2", "hyperexponential"}, []string{"mean", "cv"}, func(_ *reader, t record) random.Distribution {
		return random.H2(t.need("mean", "5").positive(), t.need("cv", "2").number(1, 1e6, `a number from 1 to 1000000, or dist = "gamma" for less spread`))
	}},
	{[]string{"uniform"}, []string{"min", "max"}, func(_ *reader, t record) random.Distribution {
		return random.Uniform(t.need("min", "2").notNegative(), t.atLeast("max", "min"))
	}},
	{[]string{"triangular"}, []string{"min", "mode", "max"}, func(_ *reader, t record) random.Distribution {
		return random.Triangular(t.need("min", "2").notNegative(), t.atLeast("mode", "min"), t.atLeast("max", "mode"))
	}},
	{[]string{"shifted_exp", "shifted_exponential", "shiftedexponential"}, []string{"min", "mean"}, func(_ *reader, t record) random.Distribution {
		return random.ShiftedExponential(t.need("min", "2").notNegative(), t.atLeast("mean", "min"))
	}},
	{[]string{"normal"}, []string{"mean", "sd"}, readNormal},
	{[]string{"lognormal"}, []string{"mean", "sd"}, func(_ *reader, t record) random.Distribution {
		return random.Lognormal(t.need("mean", "5").positive(), t.need("sd", "1").notNegative())
	}},
	{[]string{"weibull"}, []string{"shape", "scale"}, func(_ *reader, t record) random.Distribution {
		return random.Weibull(t.need("shape", "2").positive(), t.need("scale", "5").positive())
	}},
	{[]string{"gamma"}, []string{"shape", "scale"}, func(_ *reader, t record) random.Distribution {
		return random.Gamma(t.need("shape", "2").positive(), t.need("scale", "5").positive())
	}},
	{[]string{"pareto"}, []string{"shape", "min"}, func(_ *reader, t record) random.Distribution {
		return random.Pareto(t.need("shape", "2.5").positive(), t.need("min", "1").positive())
	}},
	{[]string{"bernoulli"}, []string{"p"}, func(_ *reader, t record) random.Distribution {
		return random.Bernoulli(t.need("p", "0.5").probability())
	}},
	{[]string{"poisson"}, []string{"mean"}, func(_ *reader, t record) random.Distribution {
		return random.Poisson(t.need("mean", "3").number(0, 1e9, "a number from 0 to 1e9"))
	}},
	{[]string{"discrete"}, []string{"values", "weights"}, readDiscrete},
	{[]string{"resample"}, sampleKeys, func(r *reader, t record) random.Distribution { return r.readSamples(t).resample() }},
	{[]string{"empirical"}, sampleKeys, readEmpirical},
}

func (r *reader) distribution(f field) random.Distribution {
	if f.Kind != tree.Table {
		return random.Constant(f.number(0, math.MaxFloat64, `a number, 0 or more, or a distribution such as { dist = "exp", mean = 5 }`))
	}
	family := familyOf(f)
	d := family.read(r, family.parameters(f))
	// Each parameter is in its range, so only a sum or a ratio of them can be at fault.
	f.require(d.Err() == nil, "parameters of a less extreme size")
	return d
}

func familyOf(f field) family {
	if keywordValue(f.Node, "dist") == nil {
		for i, key := range f.Keys {
			if nearest.Near(key, []string{"dist"}) {
				f.failf(f.Items[i], `unknown key %s; did you mean "dist"?`, nearest.Quote(key))
			}
		}
	}
	dist := record{f}.need("dist", `"exp"`)
	name := dist.text(`a distribution's name in quotes, such as "exp"`)
	var usual, aliases []string
	for _, family := range families {
		if slices.Contains(family.names, strings.ToLower(name)) {
			return family
		}
		usual, aliases = append(usual, family.names[0]), append(aliases, family.names[1:]...)
	}
	f.failf(dist.Node, "unknown distribution %s; %s", nearest.Quote(name), nearest.Choice(name, usual, aliases...))
	panic("unreachable")
}

func (fam family) parameters(f field) record {
	return f.record(append(slices.Clip(fam.keys), "dist")...)
}

// atLeast reads a parameter that may not be below one that has been read.
func (r record) atLeast(key, other string) float64 {
	bound := r.get(other)
	return r.need(key, bound.String()).number(bound.Number, math.MaxFloat64, "a number that is at least "+other+", which is "+bound.String())
}

func readExponential(_ *reader, t record) random.Distribution {
	mean, rate := t.either("mean", "rate")
	if mean.given() {
		mean.require(mean.Kind != tree.List, "one number; only the rate of arrivals may have one for each period")
		return random.Exponential(mean.positive())
	}
	rate.require(rate.Kind != tree.List, "one number; only arrivals may have a rate for each period")
	return random.Exponential(1 / rate.positive())
}

func readNormal(r *reader, t record) random.Distribution {
	mean, sd := t.need("mean", "5").notNegative(), t.need("sd", "1").notNegative()
	if mean < 3*sd {
		percent := 50 * math.Erfc(mean/sd/math.Sqrt2)
		r.warn(t.field, fmt.Sprintf(`%.2g%% of this normal's draws are negative and count as 0, which raises its mean; "lognormal" has none`, percent))
	}
	return random.Normal(mean, sd)
}

func readDiscrete(_ *reader, t record) random.Distribution {
	values := each(t.need("values", "[1, 2, 5]"), "[1, 2, 5]", field.notNegative)
	f := t.need("weights", "[6, 3, 1]")
	weights := each(f, "[6, 3, 1]", field.notNegative)
	if len(weights) != len(values) {
		t.failf(f.Node, "there are %d values and %d weights; give each value one weight", len(values), len(weights))
	}
	f.require(slices.Max(weights) > 0, "at least one weight above 0")
	return random.Discrete(values, weights)
}
