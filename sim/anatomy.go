package sim

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"unsafe"

	"github.com/lockstep/lockstep/internal/kernel/variates"
	"github.com/lockstep/lockstep/sim/internal/clone"
	"github.com/lockstep/lockstep/sim/internal/resultfile"
)

// An anatomy says where in a scenario's model the driver has work to do. It is
// found once by reflection, and holds for every copy of the model.
type anatomy struct {
	blocks     []block
	streams    []stream
	statistics []statistic
	finder     *variates.Finder // of all streams that a kernel may buffer, also those that the model seeds itself
	managed    []managedSlice
	pools      []part
	limits     []part
	reported   []reported
	resources  []resourceLine
	warnings   []string // about its tags

	// layout has the metrics of the statistics in order, then the reported ones, and then those of the resources.
	layout       resultfile.Layout
	extrasRead   int  // as many as the layout has, unless SuggestWarmup has narrowed that
	hasTimeExtra bool // some metric is an average over time
	timeIndex    int  // of the extra that all of those share
	hasReport    bool // the model has that method
	pureReport   bool // and it has called MarkPure
}

// A part is something in a model.
type part struct {
	name   string
	block  int // 0 for the model itself, or 1 more than an index of blocks
	offset uintptr
}

// A block is the elements of a slice that has parts.
type block struct {
	part
	length int
	pinned bool // the parts are streams or statistics, so the model may not replace it
}

// A managedSlice is a slice that sim grows: the storage of a ring, or a segment of a pool, that is empty
// at the start of a replication. It is named by its place alone, which decides its type in every scenario.
type managedSlice struct {
	part
	number      int // the same for all managed slices of an experiment that have this name
	elementSize int
}

// A body is the start of each block in one copy of a model.
type body []unsafe.Pointer

func (b body) at(p part) unsafe.Pointer { return unsafe.Add(b[p.block], p.offset) }

func find[T any](b body, p part) *T { return (*T)(b.at(p)) }

// header is a slice of any type.
type header = []byte

// locate returns the body of a model, in the room of another.
func (a *anatomy) locate(b body, model unsafe.Pointer) body {
	b = append(b[:0], model)
	for _, block := range a.blocks {
		b = append(b, unsafe.Pointer(unsafe.SliceData(*find[header](b, block.part))))
	}
	return b
}

func (a *anatomy) setLimits(b body, most int) {
	for _, p := range a.limits {
		*find[limit](b, p) = limit(most)
	}
}

// checkPinned panics if a model has replaced a slice of streams or statistics,
// which only ordinary Go can do.
func (a *anatomy) checkPinned(b body) {
	for i, block := range a.blocks {
		slice := *find[header](b, block.part)
		if block.pinned && (unsafe.Pointer(unsafe.SliceData(slice)) != b[i+1] || len(slice) != block.length) {
			panic(fmt.Sprintf("sim: the model has replaced its slice %s, which holds streams or statistics; "+
				"give it its length before the run, or leave it empty and tag it `sim:\"-\"` to look after them yourself", block.name))
		}
	}
}

// dissect returns the anatomy of an addressable model.
func dissect(model reflect.Value) (*anatomy, error) {
	d := &dissection{names: map[string]bool{}}
	d.finder = variates.NewFinder(model.Type(), streamType, isUnbuffered)
	if err := d.value(model, part{}, nil); err != nil {
		return nil, fmt.Errorf("%v.%w", model.Type().Name(), err)
	}
	if err := d.report(model); err != nil {
		return nil, fmt.Errorf("%v.Report: %w", model.Type().Name(), err)
	}
	if err := d.addResourceMetrics(); err != nil {
		return nil, fmt.Errorf("%v.%w", model.Type().Name(), err)
	}
	return &d.anatomy, nil
}

type dissection struct {
	anatomy
	names map[string]bool // of the metrics, and after a space of the streams
}

var (
	limitType     = reflect.TypeFor[limit]()
	poolStateType = reflect.TypeFor[poolState]()
	ringType      = reflect.TypeFor[interface{ isRing() }]()
	segmentType   = reflect.TypeFor[interface{ isSegment() }]()
	slotType      = reflect.TypeFor[interface{ isSlot() }]()
)

// isVacantSlot reports whether v is a slot of a pool, and has no value.
func isVacantSlot(v reflect.Value) bool {
	return v.Kind() == reflect.Struct && v.Type().Implements(slotType) && v.Field(0).Int() <= 0
}

// value notes the parts of v, which is at p and has a tag's options.
func (d *dissection) value(v reflect.Value, p part, options []string) error {
	switch typ := v.Type(); {
	case statisticKinds[typ] != nil:
		return d.statistic(v, p, options)
	case typ.Implements(segmentType):
		d.noteManaged(v, p)
		return nil
	case typ.Kind() == reflect.Array || typ.Kind() == reflect.Slice:
		return d.elements(v, p, options)
	}
	if err := refuseOptions(p, options); err != nil {
		return err
	}
	switch typ := v.Type(); {
	case typ == streamType:
		return d.stream(p)
	case typ == limitType:
		d.limits = append(d.limits, p)
	case typ == poolStateType:
		d.pools = append(d.pools, p)
	case typ.Implements(ringType):
		d.noteManaged(v.Field(0), p)
	case typ.Kind() == reflect.Struct:
		if isResource(typ) && !slices.Contains(options, silent) {
			d.noteResource(typ, p)
		}
		return d.fields(v, p, options)
	}
	return nil
}

// refuseOptions fails if something that is no statistic has a statistic's options.
func refuseOptions(p part, options []string) error {
	if slices.ContainsFunc(options, func(o string) bool { return o != silent }) {
		return fmt.Errorf("%s has the tag options %v, but is no statistic; remove them", p.name, options)
	}
	return nil
}

// silent is the name in a tag that keeps a field's statistics out of the results.
const silent = "-"

func (d *dissection) fields(v reflect.Value, p part, inherited []string) error {
	for f, value := range v.Fields() {
		if clone.Shared(f) {
			if !value.IsZero() && holds(f.Type, true, isManaged) {
				return fmt.Errorf("%s is shared, but has streams or statistics; keep them in a field that is not", join(p.name, f.Name))
			}
			continue
		}
		if isLabel(f) {
			continue
		}
		tag := strings.Split(f.Tag.Get("sim"), ",")
		name, options := tag[0], slices.Concat(inherited, tag[1:])
		if d.checkTagName(f, name); name == silent {
			name, options = "", append(options, silent)
		}
		if !f.Anonymous || isManaged(f.Type) {
			name = cmp.Or(name, f.Name)
		}
		if err := d.value(value, part{join(p.name, name), p.block, p.offset + f.Offset}, options); err != nil {
			return err
		}
	}
	return nil
}

func join(outer, inner string) string {
	if outer == "" || inner == "" {
		return outer + inner
	}
	return outer + "." + inner
}

func (d *dissection) elements(v reflect.Value, p part, options []string) error {
	element := v.Type().Elem()
	if !holds(element, false, func(t reflect.Type) bool { return isManaged(t) || t == limitType || t.Implements(segmentType) }) {
		return refuseOptions(p, options)
	}
	if v.Kind() == reflect.Slice {
		ownToFill := v.Len() == 0 && slices.Contains(options, silent)
		d.blocks = append(d.blocks, block{p, v.Len(), !ownToFill && holds(element, false, isManaged)})
		p.block, p.offset = len(d.blocks), 0
	}
	for i := range v.Len() {
		at := part{fmt.Sprintf("%s[%d]", p.name, i), p.block, p.offset + uintptr(i)*element.Size()}
		if label := labelOf(v.Index(i)); label != "" {
			at.name = join(p.name, label)
		}
		if err := d.value(v.Index(i), at, options); err != nil {
			return err
		}
	}
	return nil
}

func isLabel(f reflect.StructField) bool {
	return f.Type.Kind() == reflect.String && f.Tag.Get("sim") == ",label"
}

// labelOf returns the text that names an element in place of its index, if it has any.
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

// noteManaged notes a slice that sim grows, unless each copy of the model gets its own.
func (d *dissection) noteManaged(slice reflect.Value, p part) {
	if slice.Len() > 0 {
		return
	}
	p.name = fmt.Sprint(p.offset)
	for block := p.block; block > 0; block = d.blocks[block-1].block {
		p.name += fmt.Sprint(" in ", d.blocks[block-1].offset)
	}
	d.managed = append(d.managed, managedSlice{part: p, elementSize: int(slice.Type().Elem().Size())})
}

func (d *dissection) claim(name string) error {
	if d.names[name] {
		return fmt.Errorf("%s is the name of two streams or metrics; give one another in its tag, as in `sim:\"other\"`", strings.TrimSpace(name))
	}
	d.names[name] = true
	return nil
}

func (d *dissection) metric(name string, e resultfile.Estimator) error {
	d.layout.Metrics, d.layout.Estimators = append(d.layout.Metrics, name), append(d.layout.Estimators, e)
	return d.claim(name)
}

// addExtras returns the index of the first of n new extras.
func (d *dissection) addExtras(n int) int {
	d.layout.Extras += n
	d.extrasRead = d.layout.Extras
	return d.layout.Extras - n
}

// timeExtra returns the index of the extra that has the time since the warm-up.
func (d *dissection) timeExtra() int {
	if !d.hasTimeExtra {
		d.hasTimeExtra, d.timeIndex = true, d.addExtras(1)
	}
	return d.timeIndex
}

func isManaged(typ reflect.Type) bool { return typ == streamType || statisticKinds[typ] != nil }

// holds reports whether a value of a type is one that is wanted, or has one among
// its fields and elements. With far it also looks behind pointers and into maps.
func holds(typ reflect.Type, far bool, wanted func(reflect.Type) bool) bool {
	seen := map[reflect.Type]bool{}
	var search func(reflect.Type) bool
	search = func(typ reflect.Type) bool {
		if wanted(typ) || seen[typ] {
			return wanted(typ)
		}
		switch seen[typ] = true; typ.Kind() {
		case reflect.Array, reflect.Slice:
			return search(typ.Elem())
		case reflect.Map, reflect.Pointer:
			return far && search(typ.Elem())
		case reflect.Struct:
			return slices.ContainsFunc(slices.Collect(typ.Fields()), func(f reflect.StructField) bool { return search(f.Type) })
		default:
			return false
		}
	}
	return search(typ)
}
