package author

import (
	"slices"
	"strings"
)

// The opaque types of a model. Each field has a copy, which can have a tag of its own.
var (
	simType          = &typ{name: "*sim.Sim", kind: opaque}
	positiveType     = &typ{name: "float64", kind: opaque} // a parameter of a distribution
	distributionType = &typ{name: "random.Distribution", kind: opaque}
	counterType      = &typ{name: "sim.Counter", kind: opaque}
	tallyType        = &typ{name: "sim.Tally", kind: opaque}
	levelType        = &typ{name: "sim.Level", kind: opaque}
	histogramType    = &typ{name: "sim.Histogram", kind: opaque}
)

func containerOf(generic string, item *typ) *typ {
	return &typ{name: "sim." + generic + "[" + item.name + "]", kind: opaque, item: item}
}

func (t *typ) isResource() bool { return t.kind == opaque && strings.HasPrefix(t.name, "sim.Resource") }
func (t *typ) isLine() bool     { return t.item != nil && !t.isResource() }

func (t *typ) isStatistic() bool {
	return slices.ContainsFunc([]*typ{counterType, tallyType, levelType, histogramType}, t.is)
}

// isCopyable reports whether a model may assign to a t, which must not hold a slice.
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

func (a *author) declareModelType() {
	a.chooseFieldTypes()
	if a.chance(40) {
		a.aggregates = []*typ{a.declareStruct("Item", a.plainFields(a.between(2, 3)))}
	}
	for i := range pick(a, 1, 1, 2) {
		fields := slices.Concat(a.modelFields(a.between(1, 3), a.between(1, 2)), a.sources(60))
		a.records = append(a.records, a.declareStruct("Record"+letter(i), fields))
	}
	fields := slices.Concat(a.modelFields(a.between(1, 3), a.between(1, 3)), a.sources(100))
	for _, t := range a.collections(1, 2, 2, 3, 3, 4, 4, 5, 9, 17) {
		t.tag = pick(a, "", "", "", "-")
		fields = append(fields, t)
	}
	if a.chance(40) {
		fields = append(fields, a.collectionOf(new(*streamType), 2, 3, 5))
	}
	if a.chance(15) {
		shared := sliceOf(a.scalarType(), true)
		shared.tag = ",shared"
		fields = append(fields, shared)
	}
	a.receiver = &typ{name: a.global("Model"), kind: structure, fields: fields, large: true}
	a.declare("//lockstep:unify\ntype %s struct {\n%s\n\n%s\n}", a.receiver.name, fieldList(fields), bookkeeping)
}

// modelFields returns some plain fields, and some lines and statistics.
func (a *author) modelFields(plain, others int) (fields []*typ) {
	for _, t := range a.plainFields(plain) {
		field := *t
		field.constant = a.chance(30)
		fields = append(fields, &field)
	}
	for range others {
		t := new(*pick(a, counterType, tallyType, tallyType, tallyType, levelType, levelType, histogramType,
			containerOf("Line", a.plainType()), containerOf("PriorityLine", a.plainType()),
			containerOf("Resource", intType), containerOf("Resource", a.integerType())))
		tag := a.tagFor(t)
		if a.chance(25) {
			t = arrayOf(a.between(1, 4), t)
		}
		t.tag = tag
		fields = append(fields, t)
	}
	return fields
}

// sources returns, with a chance in percent, streams and what their draws depend on.
func (a *author) sources(percent int) (fields []*typ) {
	if !a.chance(percent) {
		return nil
	}
	for range a.between(1, 2) {
		fields = append(fields, new(*streamType))
	}
	parameter := *positiveType
	parameter.constant = a.chance(70)
	fields = append(fields, &parameter)
	if a.chance(35) {
		fields = append(fields, new(*distributionType))
	}
	return fields
}

func (a *author) tagFor(t *typ) string {
	var options []string
	switch {
	case t.isLine():
	case a.chance(25):
		return "-"
	case t.is(counterType):
		options = []string{"rate"}
	case t.is(tallyType):
		options = []string{"count", "sum", "sd", "min", "max"}
	case t.is(histogramType):
		options = []string{"count", "sd", "min", "max", "p10", "p99.9"}
	}
	options = filter(options, func(string) bool { return a.chance(20) })
	return strings.Join(slices.Insert(options, 0, ""), ",")
}

// copyState assigns a stream, a statistic, or a record that has one.
func (a *author) copyState() string {
	to, ok := a.find(writing, func(t *typ) bool { return t.isCopyable() && !t.isPlain() })
	if !ok || a.model.mixedDraws == 0 && !to.typ.isStatistic() {
		return ""
	}
	from, _ := a.find(reading, to.typ.is)
	if from.text == to.text {
		return ""
	}
	return bare(to.text) + " = " + bare(from.text)
}
