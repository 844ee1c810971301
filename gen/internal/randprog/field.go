package randprog

import (
	"slices"
	"strings"
)

// The opaque types of a model, which only special statements use. Each field gets its own copy of the
// typ, so that it can have its own struct tag.
var (
	simType          = &typ{name: "*sim.Sim", kind: opaque}
	positiveType     = &typ{name: "float64", kind: opaque} // a parameter of a distribution
	distributionType = &typ{name: "random.Distribution", kind: opaque}
	counterType      = &typ{name: "sim.Counter", kind: opaque}
	tallyType        = &typ{name: "sim.Tally", kind: opaque}
	levelType        = &typ{name: "sim.Level", kind: opaque}
	histogramType    = &typ{name: "sim.Histogram", kind: opaque}
)

// containerOf returns the type sim.generic[item], such as sim.Line[int].
func containerOf(generic string, item *typ) *typ {
	return &typ{name: "sim." + generic + "[" + item.name + "]", kind: opaque, item: item}
}

func (t *typ) isResource() bool { return t.kind == opaque && strings.HasPrefix(t.name, "sim.Resource") }
func (t *typ) isLine() bool     { return t.kind == opaque && strings.Contains(t.name, "Line[") }

func (t *typ) isStatistic() bool {
	return slices.ContainsFunc([]*typ{counterType, tallyType, levelType, histogramType}, t.is)
}

// isCopyable reports whether a model may assign a whole value of type t. It may not if t is large or
// holds a slice.
func (t *typ) isCopyable() bool {
	switch t.kind {
	case structure:
		return !t.large && !slices.ContainsFunc(t.fields, func(f *typ) bool { return !f.isCopyable() })
	case array:
		return !t.large && t.elem.isCopyable()
	case opaque:
		return slices.ContainsFunc([]*typ{streamType, positiveType, counterType, tallyType, levelType}, t.is)
	default:
		return t.isScalar()
	}
}

// declareModelType declares the model's struct and its record types, and sets g.receiver.
func (g *generator) declareModelType() {
	g.chooseFieldTypes()
	if g.chance(40) {
		g.aggregates = []*typ{g.declareStruct("Item", g.plainFields(g.between(2, 3)))}
	}
	for i := range pick(g, 1, 1, 2) {
		fields := slices.Concat(g.modelFields(g.between(1, 3), g.between(1, 2)), g.streamFields(60))
		g.records = append(g.records, g.declareStruct("Record"+letter(i), fields))
	}
	fields := slices.Concat(g.modelFields(g.between(1, 3), g.between(1, 3)), g.streamFields(100))
	for _, t := range g.collections(1, 2, 2, 3, 3, 4, 4, 5, 9, 17) {
		t.tag = pick(g, "", "", "", "-")
		fields = append(fields, t)
	}
	if g.chance(40) {
		fields = append(fields, g.collectionOf(new(*streamType), 2, 3, 5))
	}
	if g.chance(15) {
		shared := sliceOf(g.scalarType(), true)
		shared.tag = ",shared"
		fields = append(fields, shared)
	}
	g.receiver = &typ{name: g.globalName("Model"), kind: structure, fields: fields, large: true}
	g.declare("//lockstep:unify\ntype %s struct {\n%s\n\n%s\n}", g.receiver.name, fieldList(fields), bookkeeping)
}

// modelFields returns the types of numPlain plain fields, and of numOpaque statistics, waiting lines
// or resources.
func (g *generator) modelFields(numPlain, numOpaque int) (fields []*typ) {
	for _, t := range g.plainFields(numPlain) {
		field := *t
		field.constant = g.chance(30)
		fields = append(fields, &field)
	}
	for range numOpaque {
		t := new(*pick(g, counterType, tallyType, tallyType, tallyType, levelType, levelType, histogramType,
			containerOf("Line", g.plainType()), containerOf("PriorityLine", g.plainType()),
			containerOf("Resource", intType), containerOf("Resource", g.integerType())))
		tag := g.tagFor(t)
		if g.chance(25) {
			t = arrayOf(g.between(1, 4), t)
		}
		t.tag = tag
		fields = append(fields, t)
	}
	return fields
}

// streamFields returns, with the given probability in percent, fields for one or two streams and
// for the parameters of their draws.
func (g *generator) streamFields(percent int) (fields []*typ) {
	if !g.chance(percent) {
		return nil
	}
	for range g.between(1, 2) {
		fields = append(fields, new(*streamType))
	}
	parameter := *positiveType
	parameter.constant = g.chance(70)
	fields = append(fields, &parameter)
	if g.chance(35) {
		fields = append(fields, new(*distributionType))
	}
	return fields
}

// tagFor returns a random sim struct tag for a field of type t.
func (g *generator) tagFor(t *typ) string {
	var options []string
	switch {
	case t.isLine():
	case g.chance(25):
		return "-"
	case t.is(counterType):
		options = []string{"rate"}
	case t.is(tallyType):
		options = []string{"count", "sum", "sd", "min", "max"}
	case t.is(histogramType):
		options = []string{"count", "sd", "min", "max", "p10", "p99.9"}
	}
	options = filter(options, func(string) bool { return g.chance(20) })
	return strings.Join(slices.Insert(options, 0, ""), ",")
}

// copyState returns an assignment of a stream, a statistic, or a record that contains one.
func (g *generator) copyState() string {
	to, ok := g.findPlace(writing, func(t *typ) bool { return t.isCopyable() && !t.isPlain() })
	// Copying a stream would cost it its variate buffer, so only a model that mixes its draws does so.
	if !ok || g.model.mixedDrawPercent == 0 && !to.typ.isStatistic() {
		return ""
	}
	from, _ := g.findPlace(reading, to.typ.is)
	if from.text == to.text {
		return ""
	}
	return unparen(to.text) + " = " + unparen(from.text)
}
