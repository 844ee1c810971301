package frontend

import (
	"go/types"
	"reflect"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/gen/internal/load"
)

// A metricUsage says how package sim uses a [member] of a model (a field or an element, at any depth),
// which follows from the struct tags and the types that enclose the member. The optimizer removes
// updates of statistics that nothing reads.
type metricUsage struct {
	options     []string // the options of all enclosing sim tags; "-" means that nothing is reported
	inHistogram bool     // the member is in a Histogram, all of which is read
	unread      bool     // the member is a word of a statistic from which no metric is computed; a Report method may still read it
	reused      bool     // the member is in a waiting line's or a pool's storage, which later replications reuse
}

// optionOf maps the name of a field of sim.Tally to the option of the struct tag that reports a metric
// computed from it. Without that option the field is not read.
var optionOf = map[string]string{"squares": "sd", "min": "min", "max": "max"}

// simQualifiers removes the package path from the full name of a type of sim, or of the packages that
// implement the types of sim and process.
var simQualifiers = strings.NewReplacer(
	load.Module+"/sim/internal/compiled/storage.", "",
	load.Module+"/sim/internal/compiled/statistic.", "",
	load.Module+"/internal/kernel/procrt.", "",
	load.Module+"/sim.", "",
)

// ofField returns the usage of field i of the struct type typ, given the usage u of the struct.
func (u metricUsage) ofField(typ types.Type, i int) metricUsage {
	structure := typ.Underlying().(*types.Struct)
	tag := strings.Split(reflect.StructTag(structure.Tag(i)).Get("sim"), ",")
	if tag[0] != "-" {
		tag = tag[1:] // drop the metric's name
	}
	u.options = slices.Concat(u.options, tag)

	unreported := slices.Contains(u.options, "-")
	name, _, _ := strings.Cut(types.TypeString(types.Unalias(typ), nil), "[")
	switch simQualifiers.Replace(name) {
	case "Ring", "slot":
		u.reused = true
	case "Histogram":
		u.inHistogram = true
	case "Level", "Counter", "Count", "Durations":
		u.unread = unreported
	case "Tally":
		option, optional := optionOf[structure.Field(i).Name()]
		u.unread = !u.inHistogram && (unreported || optional && !slices.Contains(u.options, option))
	}
	return u
}

// hasReport reports whether model has a Report method, which may read any statistic.
func hasReport(model *types.TypeName) bool {
	found, _, _ := types.LookupFieldOrMethod(model.Type(), true, nil, "Report")
	return found != nil
}
