// Package modelinfo uses reflection to find the streams, statistics, lines and pools in a
// user's model, so that the runner can seed, read and reset them without knowing its type.
//
// A [Template] is a scenario's model, with the list of those fields. It is made once, by
// the code in inspect.go. An [Instance] is a copy of a template, in which one replication
// runs. A [Digester] tells models apart for result files.
//
// Reading an instance gives its metrics, and its extras: further values that the estimates need,
// such as the number of observations in a mean. "The method Report" is the optional method by
// which a model gives metrics of its own; see sim.Report.
package modelinfo

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"unsafe"

	"github.com/lockstep/lockstep/internal/kernel/procrt"
	"github.com/lockstep/lockstep/internal/kernel/variates"
	"github.com/lockstep/lockstep/sim/internal/clone"
	"github.com/lockstep/lockstep/sim/internal/compiled/storage"
	"github.com/lockstep/lockstep/sim/internal/resultfile"
)

// A Template is the model of one scenario, of which each replication gets a copy,
// and what reflection has found in it. It does not change during a run.
type Template struct {
	Model reflect.Value // addressable
	// Layout lists the metrics: first those of the statistics, then those that the
	// method Report gives, and then the unfinished customers of the resources.
	Layout   resultfile.Layout
	Warnings []string // about the model's tags

	HasReport  bool // the model has the method Report
	PureReport bool // that method has called MarkPure

	builder *Builder
	plan    *clone.Plan

	containers []container
	streams    []streamField
	finder     *variates.Finder // of all streams that may get a variate buffer, also those that the model seeds itself
	statistics []statisticField
	growable   []growableSlice
	pools      []field // the state of each pool, for storage.NumberPool
	limits     []field // where each line and pool keeps its copy of Options.Limit
	resources  []resourceLine
	reported   []reportedMetric

	scheduler     *field // the procrt.State of a model of processes, and otherwise nil
	sharedObjects []sharedObject
	capacities    []resourceCapacity

	// An extra is a value that a replication records beside its metrics, such as the number of observations in a mean.
	numExtras      int // how many are computed; KeepOnly leaves this alone, though the Layout then has none
	timeExtraIndex int // the index of the extra with the measured time, which all time averages share, or noExtra
}

const noExtra = -1

// A field says where something is in any copy of a model.
type field struct {
	name      string // its path, such as desks[2].wait
	container int    // 0 for the model's struct, or i+1 for the elements of Template.containers[i]
	offset    uintptr
}

// A container is a slice whose elements have fields that the template lists.
type container struct {
	field
	length int
	fixed  bool // the elements have streams or statistics, so the model must not replace the slice; false if it is empty and tagged "-"
}

// A growableSlice is the storage of a line, pool or histogram that is empty at the start of a
// replication. An instance passes it on to its next replication, which saves growing it again.
type growableSlice struct {
	field           // its name is not a path, but lists its offsets: see addGrowable
	number      int // identifies the slice in all templates of one Builder
	elementSize int
}

// sliceHeader stands for a slice of any type. Its length and capacity count that type's elements.
type sliceHeader = []byte

// addresses has the address of a copy of a model, and then that of the elements of each container in it.
type addresses []unsafe.Pointer

func (a addresses) of(f field) unsafe.Pointer { return unsafe.Add(a[f.container], f.offset) }

// fieldAt returns a pointer to a field of type T.
func fieldAt[T any](a addresses, f field) *T { return (*T)(a.of(f)) }

// locate returns the addresses of the copy of the model at a pointer. It reuses the memory of buffer.
func (t *Template) locate(buffer addresses, model unsafe.Pointer) addresses {
	a := buffer[:0]
	a = append(a, model)
	for _, c := range t.containers {
		a = append(a, unsafe.Pointer(unsafe.SliceData(*fieldAt[sliceHeader](a, c.field))))
	}
	return a
}

// A Builder makes the templates of one experiment, whose models all have the same type.
type Builder struct {
	Limit storage.Limit
	// CallReport calls a model's method Report. It is nil if the model has none.
	CallReport ReportFunc
	// ReadOnlySlices has the offsets, in the model, of the slices whose elements its kernels never write.
	ReadOnlySlices []uintptr

	previous        *Template      // the last one made
	growableNumbers map[string]int // from a growableSlice's name to its number
}

// NewTemplate inspects a model, and returns its template. The template keeps the pointer, so the caller
// must pass a copy of its own. NewTemplate modifies *model: it replaces the slices and maps with copies, or with
// the previous template's equal tables (see tables.go), sets the limits, and numbers the pools.
func NewTemplate[M any](b *Builder, model *M) (*Template, error) {
	t := &Template{Model: reflect.ValueOf(model).Elem(), HasReport: b.CallReport != nil, builder: b, timeExtraIndex: noExtra}
	if err := clone.Unshare(t.Model); err != nil {
		return nil, err
	}
	if err := t.inspect(); err != nil {
		return nil, err
	}
	a := t.locate(nil, unsafe.Pointer(model))
	t.setLimits(a)
	for i, pool := range t.pools {
		storage.NumberPool(a.of(pool), i+1)
	}
	b.numberGrowable(t.growable)
	var tableOffsets []uintptr
	if !t.HasReport { // Report is not compiled, so nothing is known of which slices it writes
		tableOffsets = b.shareTables(t.Model, 0)
	}
	t.plan, b.previous = clone.NewPlan(model, tableOffsets...), t
	return t, nil
}

func (b *Builder) numberGrowable(growable []growableSlice) {
	if b.growableNumbers == nil {
		b.growableNumbers = map[string]int{}
	}
	for i, slice := range growable {
		if _, known := b.growableNumbers[slice.name]; !known {
			b.growableNumbers[slice.name] = len(b.growableNumbers)
		}
		growable[i].number = b.growableNumbers[slice.name]
	}
}

// setLimits writes Options.Limit into each line and pool of a copy of the model, and into its scheduler.
func (t *Template) setLimits(a addresses) {
	if t.scheduler != nil {
		fieldAt[procrt.State](a, *t.scheduler).Limit = int(t.builder.Limit)
	}
	for _, f := range t.limits {
		*fieldAt[storage.Limit](a, f) = t.builder.Limit
	}
}

// InstanceBytes estimates the memory that a running replication takes, once its lines and histograms are in use.
func (t *Template) InstanceBytes() uint64 {
	const (
		growableBytes  = 256
		histogramBytes = 12 << 10 // its bins, and their packed copy
	)
	bytes := 2*uint64(t.plan.Bytes()) + growableBytes*uint64(len(t.growable)) // twice, because the vector kernels keep their own copy of the model
	for i := range t.statistics {
		if t.statistics[i].statisticKind == histogramKind {
			bytes += histogramBytes
		}
	}
	return bytes
}

// KeepOnly makes the template measure only one metric. Its kind becomes resultfile.Plain, so it has no extras or
// histogram.
func (t *Template) KeepOnly(metric string) error {
	index := slices.Index(t.Layout.Metrics, metric)
	if index < 0 {
		return NoSuchMetric(metric, t.Layout.Metrics)
	}
	for i := range t.statistics {
		s := &t.statistics[i]
		readers := s.readers
		s.readers, s.packsHistogram = nil, false
		if 0 <= index && index < len(readers) {
			s.readers = readers[index : index+1]
		}
		index -= len(readers)
	}
	for i := range t.reported {
		t.reported[i].dropped = i != index
	}
	t.resources = slices.DeleteFunc(t.resources, func(r resourceLine) bool { return r.name != metric })
	t.Layout = resultfile.Layout{Metrics: []string{metric}, Estimators: make([]resultfile.Estimator, 1)}
	return nil
}

// NoSuchMetric returns the error for a name that is not among a model's metrics.
func NoSuchMetric(name string, metrics []string) error {
	const maxListed = 30
	if len(metrics) > maxListed {
		metrics = append(metrics[:maxListed:maxListed], "…")
	}
	return fmt.Errorf("the model has no metric %q; it has [%s]", name, strings.Join(metrics, ", "))
}
