package front

import (
	"go/types"
	"reflect"
	"slices"
	"strings"
)

// A metric is what the tags around a part of a model ask package sim to report of it.
type metric struct {
	options []string // with "-" where nothing is reported
	whole   bool     // all of it is read: it is in a Histogram
	unread  bool     // it is a word of a statistic from which no metric is made
}

// optionOf names the option without which a field of a Tally is in no metric.
var optionOf = map[string]string{"squares": "sd", "min": "min", "max": "max"}

// ofField returns the metric of field i of a struct.
func (m metric) ofField(typ types.Type, i int) metric {
	structure := typ.Underlying().(*types.Struct)
	tag := strings.Split(reflect.StructTag(structure.Tag(i)).Get("sim"), ",")
	if tag[0] != "-" {
		tag = tag[1:]
	}
	m.options = slices.Concat(m.options, tag)

	silent := slices.Contains(m.options, "-")
	switch name, _ := strings.CutPrefix(types.TypeString(types.Unalias(typ), nil), module+"/sim."); name {
	case "Histogram":
		m.whole = true
	case "Level", "Counter":
		m.unread = silent
	case "Tally":
		option, optional := optionOf[structure.Field(i).Name()]
		m.unread = !m.whole && (silent || optional && !slices.Contains(m.options, option))
	}
	return m
}

// hasReport reports whether a model has the method Report, which may read anything.
func hasReport(model *types.TypeName) bool {
	found, _, _ := types.LookupFieldOrMethod(model.Type(), true, nil, "Report")
	return found != nil
}
