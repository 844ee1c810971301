package modelfile

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/internal/text/nearest"
	"github.com/lockstep/lockstep/internal/text/plural"
	"github.com/lockstep/lockstep/qnet/modelfile/internal/tree"
	"github.com/lockstep/lockstep/random"
)

// A family is a kind of distribution, such as the exponential. Every distribution in a model is of
// times or counts, so read rejects parameters that call for a negative value.
type family struct {
	names []string                                  // the values of the key dist; the first is the usual one
	keys  []string                                  // its parameters
	read  func(*reader, record) random.Distribution // nil for a sequence, which is not random
}

// families lists every distribution that a model file can name. The second argument of required is an
// example value, for the message if the key is missing.
var families = []family{
	{[]string{"const", "constant", "deterministic"}, []string{"value"}, func(_ *reader, t record) random.Distribution {
		return random.Constant(t.required("value", "2").notNegative())
	}},
	{[]string{"exp", "exponential"}, []string{"mean", "rate"}, readExponential},
	{[]string{"erlang"}, []string{"k", "mean"}, func(_ *reader, t record) random.Distribution {
		return random.Erlang(t.required("k", "4").whole(1, maxStages, ""), t.required("mean", "5").positive())
	}},
	{[]string{"h2", "hyperexponential"}, []string{"mean", "cv"}, func(_ *reader, t record) random.Distribution {
		return random.H2(t.required("mean", "5").positive(), t.required("cv", "2").number(1, 1e6, `a number from 1 to 1000000, or dist = "gamma" for less spread`))
	}},
	{[]string{"uniform"}, []string{"min", "max"}, func(_ *reader, t record) random.Distribution {
		return random.Uniform(t.required("min", "2").notNegative(), t.atLeast("max", "min"))
	}},
	{[]string{"triangular"}, []string{"min", "mode", "max"}, func(_ *reader, t record) random.Distribution {
		return random.Triangular(t.required("min", "2").notNegative(), t.atLeast("mode", "min"), t.atLeast("max", "mode"))
	}},
	{[]string{"shifted_exp", "shifted_exponential", "shiftedexponential"}, []string{"min", "mean"}, func(_ *reader, t record) random.Distribution {
		return random.ShiftedExponential(t.required("min", "2").notNegative(), t.atLeast("mean", "min"))
	}},
	{[]string{"normal"}, []string{"mean", "sd"}, readNormal},
	{[]string{"lognormal"}, []string{"mean", "sd"}, func(_ *reader, t record) random.Distribution {
		return random.Lognormal(t.required("mean", "5").positive(), t.required("sd", "1").notNegative())
	}},
	{[]string{"weibull"}, []string{"shape", "scale"}, func(_ *reader, t record) random.Distribution {
		return random.Weibull(t.required("shape", "2").positive(), t.required("scale", "5").positive())
	}},
	{[]string{"gamma"}, []string{"shape", "scale"}, func(_ *reader, t record) random.Distribution {
		return random.Gamma(t.required("shape", "2").positive(), t.required("scale", "5").positive())
	}},
	{[]string{"pareto"}, []string{"shape", "min"}, func(_ *reader, t record) random.Distribution {
		return random.Pareto(t.required("shape", "2.5").positive(), t.required("min", "1").positive())
	}},
	{[]string{"bernoulli"}, []string{"p"}, func(_ *reader, t record) random.Distribution {
		return random.Bernoulli(t.required("p", "0.5").probability())
	}},
	{[]string{"poisson"}, []string{"mean"}, func(_ *reader, t record) random.Distribution {
		return random.Poisson(t.required("mean", "3").number(0, 1e9, "a number from 0 to 1e9"))
	}},
	{[]string{"discrete"}, []string{"values", "weights"}, readDiscrete},
	{[]string{"resample"}, sampleKeys, func(r *reader, t record) random.Distribution { return r.readSamples(t).resample() }},
	{[]string{"empirical"}, sampleKeys, readEmpirical},
	{[]string{"sequence"}, sequenceKeys, nil},
}

// familyOf returns the family that the key dist of table f names.
func familyOf(f field) family {
	if keywordValue(f.Node, "dist") == nil {
		for i, key := range f.Keys {
			if nearest.Near(key, []string{"dist"}) {
				f.failf(f.Items[i], `unknown key %s; did you mean "dist"?`, nearest.Quote(key))
			}
		}
	}
	dist := record{f}.required("dist", `"exp"`)
	name := dist.text(`a distribution's name in quotes, such as "exp"`)
	var usual, aliases []string
	for _, family := range families {
		if slices.Contains(family.names, strings.ToLower(name)) {
			return family
		}
		usual, aliases = append(usual, family.names[0]), append(aliases, family.names[1:]...)
	}
	f.failf(dist.Node, "unknown distribution %s; %s", nearest.Quote(name), wordHint(name, usual, aliases...))
	panic("unreachable")
}

// parameters checks that f has only the family's keys, and returns it as a record.
func (fam family) parameters(f field) record {
	return f.record(append(slices.Clip(fam.keys), "dist")...)
}

// atLeast reads the parameter key, which must not be less than the parameter other. The caller has
// read other already.
func (r record) atLeast(key, other string) float64 {
	bound := r.get(other)
	return r.required(key, bound.String()).number(bound.Number, math.MaxFloat64, "a number that is at least "+other+", which is "+bound.String())
}

func readExponential(_ *reader, t record) random.Distribution {
	mean, rate := t.either("mean", "rate")
	if mean.given() {
		mean.require(mean.Kind != tree.List && mean.Kind != tree.Table, "one number; only the rate of arrivals may have one for each period")
		return random.Exponential(mean.positive())
	}
	rate.require(rate.Kind != tree.List && rate.Kind != tree.Table, "one number; only arrivals may have a rate for each period")
	return random.Exponential(1 / rate.positive())
}

// readNormal reads a normal distribution, and warns if a noticeable share of its draws is negative.
func readNormal(r *reader, t record) random.Distribution {
	mean, sd := t.required("mean", "5").notNegative(), t.required("sd", "1").notNegative()
	if mean < 3*sd {
		percent := 50 * math.Erfc(mean/sd/math.Sqrt2)
		r.warn(t.field, fmt.Sprintf(`%.2g%% of this normal's draws are negative and count as 0, which raises its mean; "lognormal" has none`, percent))
	}
	return random.Normal(mean, sd)
}

func readDiscrete(_ *reader, t record) random.Distribution {
	values := each(t.required("values", "[1, 2, 5]"), "[1, 2, 5]", field.notNegative)
	f := t.required("weights", "[6, 3, 1]")
	weights := each(f, "[6, 3, 1]", field.notNegative)
	if len(weights) != len(values) {
		t.failf(f.Node, "it has %s and %s; give each value one weight", plural.Count(len(values), "value"), plural.Count(len(weights), "weight"))
	}
	f.require(slices.Max(weights) > 0, "at least one weight above 0")
	return random.Discrete(values, weights)
}
