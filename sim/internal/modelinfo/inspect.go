package modelinfo

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/internal/kernel/procrt"
	"github.com/lockstep/lockstep/internal/kernel/variates"
	"github.com/lockstep/lockstep/sim/internal/clone"
	"github.com/lockstep/lockstep/sim/internal/compiled/storage"
	"github.com/lockstep/lockstep/sim/internal/resultfile"
)

// simPackage declares the types that users put into their models. It imports this
// package, so those types are recognized here by their names.
const simPackage = "github.com/lockstep/lockstep/sim"

// compiledPrefix starts the paths of the packages that implement those types.
const compiledPrefix = simPackage + "/internal/compiled/"

// An inspector walks through a model's value, and fills in its template.
type inspector struct {
	*Template // owns the Layout, and the lists of fields that the inspector appends to

	metricNames, streamNames map[string]bool
}

// inspect lists the fields and the metrics of the template's model. It calls the model's
// method Report, if there is one, with a zero Sim, to learn the names of its metrics.
func (t *Template) inspect() error {
	typ := t.Model.Type()
	t.finder = variates.NewFinder(typ, streamType, neverHasBuffers)
	in := &inspector{Template: t, metricNames: map[string]bool{}, streamNames: map[string]bool{}}
	if err := in.visit(t.Model, field{}, nil); err != nil {
		return fmt.Errorf("%v.%w", typ.Name(), err)
	}
	if err := in.addReportedMetrics(); err != nil {
		return fmt.Errorf("%v.Report: %w", typ.Name(), err)
	}
	if err := in.addResourceMetrics(); err != nil {
		return fmt.Errorf("%v.%w", typ.Name(), err)
	}
	return in.checkProcesses()
}

// visit inspects the value v of the field f. The options come from its tag, and from the tags of the fields that
// enclose it.
func (in *inspector) visit(v reflect.Value, f field, options []string) error {
	typ := v.Type()
	switch {
	case statisticKindOf(typ) != nil:
		return in.addStatistic(v, f, options)
	case storage.IsPoolSegment(typ), procrt.IsTable(typ):
		in.addGrowable(v, f)
		return nil
	case typ.Kind() == reflect.Array || typ.Kind() == reflect.Slice:
		return in.visitElements(v, f, options)
	}
	if err := rejectOptions(f, options); err != nil {
		return err
	}
	in.noteSharedObject(typ, f)
	switch {
	case typ == streamType:
		return in.addStream(f)
	case typ == schedulerStateType:
		return in.addScheduler(f)
	case isProcessType(typ, "Resource"):
		return in.visitProcessResource(v, f, options)
	case storage.IsLimit(typ):
		in.limits = append(in.limits, f)
	case storage.IsPoolState(typ):
		in.pools = append(in.pools, f)
	case storage.IsRing(typ):
		in.addGrowable(v.Field(0), f) // its Items
	case typ.Kind() == reflect.Struct:
		if isResource(typ) && !slices.Contains(options, noMetrics) {
			in.addResource(typ, f)
		}
		return in.visitFields(v, f, options)
	}
	return nil
}

// noMetrics is the name in a tag that keeps a field's statistics out of the results. It is passed down as an option.
const noMetrics = "-"

// rejectOptions fails if a field that is no statistic has the options of one.
func rejectOptions(f field, options []string) error {
	if slices.ContainsFunc(options, func(o string) bool { return o != noMetrics }) {
		return fmt.Errorf("%s has the tag options %v, but is no statistic; remove them", f.name, options)
	}
	return nil
}

func (in *inspector) visitFields(v reflect.Value, outer field, inherited []string) error {
	for f, value := range v.Fields() {
		if clone.IsShared(f) {
			if !value.IsZero() && canReach(f.Type, isStreamOrStatistic) {
				return fmt.Errorf("%s is shared, but has streams or statistics; keep them in a field that is not", joinPath(outer.name, f.Name))
			}
			continue
		}
		if isLabel(f) {
			continue
		}
		tag := strings.Split(f.Tag.Get("sim"), ",")
		name, options := tag[0], slices.Concat(inherited, tag[1:])
		in.warnOfMissingComma(f, name)
		if name == noMetrics {
			name, options = "", append(options, noMetrics)
		}
		if !f.Anonymous || isStreamOrStatistic(f.Type) { // any other embedded field adds nothing to the path
			name = cmp.Or(name, f.Name)
		}
		if err := in.visit(value, field{joinPath(outer.name, name), outer.container, outer.offset + f.Offset}, options); err != nil {
			return err
		}
	}
	return nil
}

func joinPath(outer, inner string) string {
	if outer == "" || inner == "" {
		return outer + inner
	}
	return outer + "." + inner
}

// visitElements inspects an array or a slice.
func (in *inspector) visitElements(v reflect.Value, f field, options []string) error {
	element := v.Type().Elem()
	isListed := func(t reflect.Type) bool {
		return isStreamOrStatistic(t) || storage.IsLimit(t) || storage.IsPoolSegment(t)
	}
	if !contains(element, isListed) {
		return rejectOptions(f, options)
	}
	if v.Kind() == reflect.Slice {
		filledByModel := v.Len() == 0 && slices.Contains(options, noMetrics)
		in.containers = append(in.containers, container{field: f, length: v.Len(), fixed: !filledByModel && contains(element, isStreamOrStatistic)})
		f.container, f.offset = len(in.containers), 0
	}
	for i := range v.Len() {
		at := field{fmt.Sprintf("%s[%d]", f.name, i), f.container, f.offset + uintptr(i)*element.Size()}
		if label := labelOf(v.Index(i)); label != "" {
			at.name = joinPath(f.name, label)
		}
		if err := in.visit(v.Index(i), at, options); err != nil {
			return err
		}
	}
	return nil
}

func isLabel(f reflect.StructField) bool {
	return f.Type.Kind() == reflect.String && f.Tag.Get("sim") == ",label"
}

// labelOf returns the text that names an element in place of its index, or nothing.
func labelOf(element reflect.Value) string {
	if element.Kind() == reflect.Struct {
		for f, value := range element.Fields() {
			if isLabel(f) {
				return value.String()
			}
		}
	}
	return ""
}

// addGrowable lists the slice behind a pool or a ring (the buffer of a line, or of a histogram's bins),
// unless the model starts with values in it.
//
// The slice is named by its offsets, not by its path. Labels can differ between
// scenarios, whereas the same offsets mean the same type of slice in all of them.
func (in *inspector) addGrowable(slice reflect.Value, f field) {
	if slice.Len() > 0 {
		return
	}
	f.name = fmt.Sprint(f.offset)
	for c := f.container; c > 0; c = in.containers[c-1].container {
		f.name += fmt.Sprint(" in ", in.containers[c-1].offset)
	}
	in.growable = append(in.growable, growableSlice{field: f, elementSize: int(slice.Type().Elem().Size())})
}

// addName adds a name to a set of names, and fails if it is there already.
func addName(names map[string]bool, name string) error {
	if names[name] {
		return fmt.Errorf("%s is the name of two streams or metrics; rename one of them in its tag, as in `sim:\"other\"`", name)
	}
	names[name] = true
	return nil
}

func (in *inspector) addMetric(name string, e resultfile.Estimator) error {
	in.Layout.Metrics, in.Layout.Estimators = append(in.Layout.Metrics, name), append(in.Layout.Estimators, e)
	return addName(in.metricNames, name)
}

// addExtras adds n extras (values that a replication records beside its metrics), and returns the index of the first.
func (in *inspector) addExtras(n int) int {
	in.Layout.Extras += n
	in.numExtras = in.Layout.Extras // kept separately, because KeepOnly resets the Layout
	return in.Layout.Extras - n
}

// useTimeExtra returns the index of the extra with the measured time, which it adds if there is none yet.
func (in *inspector) useTimeExtra() int {
	if in.timeExtraIndex == noExtra {
		in.timeExtraIndex = in.addExtras(1)
	}
	return in.timeExtraIndex
}

func isStreamOrStatistic(typ reflect.Type) bool {
	return typ == streamType || statisticKindOf(typ) != nil
}

// contains reports whether typ is a wanted type, or has one among its fields and elements.
func contains(typ reflect.Type, wanted func(reflect.Type) bool) bool {
	return searchType(typ, wanted, false, map[reflect.Type]bool{})
}

// canReach is like contains, but also looks behind pointers and into maps.
func canReach(typ reflect.Type, wanted func(reflect.Type) bool) bool {
	return searchType(typ, wanted, true, map[reflect.Type]bool{})
}

// searchType implements contains, and with indirectly set, canReach.
func searchType(typ reflect.Type, wanted func(reflect.Type) bool, indirectly bool, seen map[reflect.Type]bool) bool {
	if wanted(typ) || seen[typ] {
		return wanted(typ)
	}
	seen[typ] = true
	switch typ.Kind() {
	case reflect.Array, reflect.Slice:
		return searchType(typ.Elem(), wanted, indirectly, seen)
	case reflect.Map, reflect.Pointer:
		return indirectly && searchType(typ.Elem(), wanted, indirectly, seen)
	case reflect.Struct:
		for f := range typ.Fields() {
			if searchType(f.Type, wanted, indirectly, seen) {
				return true
			}
		}
	}
	return false
}
