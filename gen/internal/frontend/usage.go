package frontend

import (
	"go/types"
	"reflect"
	"slices"
	"strings"
)

// A usage is what package sim does with a part of a model. It follows from the tags and types around the part.
type usage struct {
	options []string // with "-" where nothing is reported
	whole   bool     // all of it is read: it is in a Histogram
	unread  bool     // it is a word of a statistic from which no metric is made
	reused  bool     // it is in the storage of a line or a pool, which passes from one replication to the next
}

// optionOf names the option without which a field of a Tally is in no metric.
var optionOf = map[string]string{"squares": "sd", "min": "min", "max": "max"}

// ofField returns the usage of field i of a struct.
func (u usage) ofField(typ types.Type, i int) usage {
	structure := typ.Underlying().(*types.Struct)
	tag := strings.Split(reflect.StructTag(structure.Tag(i)).Get("sim"), ",")
	if tag[0] != "-" {
		tag = tag[1:]
	}
	u.options = slices.Concat(u.options, tag)

	silent := slices.Contains(u.options, "-")
	name, _, _ := strings.Cut(types.TypeString(types.Unalias(typ), nil), "[")
	name = strings.NewReplacer(module+"/sim/internal/compiled/storage.", "", module+"/sim/internal/compiled/statistic.", "", module+"/sim.", "").Replace(name)
	switch name {
	case "Ring", "slot":
		u.reused = true
	case "Histogram":
		u.whole = true
	case "Level", "Counter":
		u.unread = silent
	case "Tally":
		option, optional := optionOf[structure.Field(i).Name()]
		u.unread = !u.whole && (silent || optional && !slices.Contains(u.options, option))
	}
	return u
}

// hasReport reports whether a model has the method Report, which may read anything.
func hasReport(model *types.TypeName) bool {
	found, _, _ := types.LookupFieldOrMethod(model.Type(), true, nil, "Report")
	return found != nil
}
