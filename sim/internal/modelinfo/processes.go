package modelinfo

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"unsafe"

	"github.com/lockstep/lockstep/internal/kernel/procrt"
	"github.com/lockstep/lockstep/sim/internal/compiled/state"
	"github.com/lockstep/lockstep/sim/internal/compiled/statistic"
	"github.com/lockstep/lockstep/sim/internal/resultfile"
)

// This file has what is special about a model of processes.

// processPackage imports package sim, so its types too are recognized by their names.
const processPackage = module + "process"

var schedulerStateType = reflect.TypeFor[procrt.State]()

// sharedObjectTypes names the types that processes wait for.
var sharedObjectTypes = []string{"Resource", "Container", "Store", "PriorityStore", "Signal", "SharedServer"}

// isProcessType reports whether typ is one of the named types of package process, with any type arguments.
func isProcessType(typ reflect.Type, names ...string) bool {
	return typ.PkgPath() == processPackage && slices.Contains(names, nameWithoutTypeArguments(typ))
}

// addScheduler lists the state of the process.Model that the model embeds.
func (in *inspector) addScheduler(f field) error {
	if in.scheduler != nil {
		return errors.New("Model is there twice; embed one process.Model, in the model's own struct") //nolint:staticcheck // it starts with the field's name
	}
	in.scheduler = &f
	return nil
}

// checkProcesses fails if a model of processes lacks a part. It adds the extra that tells of a deadlock.
func (in *inspector) checkProcesses() error {
	if in.scheduler == nil {
		return nil
	}
	typ := in.Model.Type()
	main, found := reflect.PointerTo(typ).MethodByName("Main")
	if !found || main.Type.NumIn() != 2 || main.Type.NumOut() != 0 || !isProcessType(main.Type.In(1), "Proc") {
		return fmt.Errorf("%v embeds process.Model, but has no first process; give it the method Main(p process.Proc)", typ.Name())
	}
	if _, onValue := typ.MethodByName("Main"); onValue {
		return fmt.Errorf("%v.Main would change only a copy of the model; give it a pointer receiver", typ.Name())
	}
	in.addExtras(1)
	in.Layout.Processes = true
	return nil
}

// Scheduler returns the state of the instance's process.Model, or nil if it has none.
func (m *Instance) Scheduler() *procrt.State {
	if m.scheduler == nil {
		return nil
	}
	return fieldAt[procrt.State](m.addresses, *m.scheduler)
}

// checkMainStarted fails if a method of the model has hidden the one of process.Model that starts Main.
func (m *Instance) checkMainStarted() error {
	if s := m.Scheduler(); s != nil && s.Started == 0 {
		return errors.New("the model's own method Start keeps Main from starting; move its code to the top of Main")
	}
	return nil
}

// SharedObjectNames returns the names of the resources, stores and so on that processes can wait for, by their addresses.
func (m *Instance) SharedObjectNames() map[int64]string {
	names := map[int64]string{}
	for _, f := range m.sharedObjects {
		names[int64(uintptr(m.addresses.of(f)))] = f.name
	}
	return names
}

// visitProcessResource inspects a process.Resource. Its statistics busy and addedUnits give no metrics of their own, but
// together its utilization.
func (in *inspector) visitProcessResource(v reflect.Value, f field, options []string) error {
	part := func(name string) (reflect.Value, field) {
		structField, _ := v.Type().FieldByName(name)
		at := field{f.name, f.container, f.offset}
		value := v
		for _, i := range structField.Index {
			at.offset, value = at.offset+value.Type().Field(i).Offset, value.Field(i)
		}
		return value, at
	}
	offset := func(name string) uintptr { _, at := part(name); return at.offset - f.offset }
	for _, name := range []string{"busy", "addedUnits"} {
		value, at := part(name)
		if err := in.addStatistic(value, at, []string{noMetrics}); err != nil {
			return err
		}
	}
	if !slices.Contains(options, noMetrics) {
		if err := in.addUtilization(f, offset("busy"), offset("addedUnits"), offset("Capacity"), offset("addedCapacity")); err != nil {
			return err
		}
		queue, wait, failures := offset("queue"), offset("wait"), offset("failures")
		in.resources = append(in.resources, resourceLine{field: field{joinPath(f.name, "unfinished"), f.container, f.offset}, count: func(r unsafe.Pointer) lineCount {
			waiting := (*procrt.Count)(unsafe.Add(r, queue)).Value()
			return lineCount{waiting, waiting + int((*procrt.Durations)(unsafe.Add(r, wait)).Count) + *(*int)(unsafe.Add(r, failures))}
		}})
	}
	line, at := part("line")
	return in.visit(line, at, options)
}

// addUtilization adds the metric "utilization" of the process.Resource f, given the offsets of its fields.
func (in *inspector) addUtilization(f field, busy, addedUnits, capacity, addedCapacity uintptr) error {
	unitTime := func(r unsafe.Pointer, c *state.Control) float64 { // the integral of the units that were there
		initial := *(*int)(unsafe.Add(r, capacity)) - *(*int)(unsafe.Add(r, addedCapacity))
		return float64(float64(initial)*c.Measured()) + (*statistic.Level)(unsafe.Add(r, addedUnits)).Area(c.Now)
	}
	utilization := func(r unsafe.Pointer, c *state.Control) float64 {
		if there := unitTime(r, c); there > 0 {
			return (*procrt.Count)(unsafe.Add(r, busy)).Area(c.Now) / there
		}
		return math.NaN()
	}
	s := statisticField{field: f, statisticKind: derivedKind, readers: []reader{utilization}, weight: unitTime, weightExtraIndex: in.addExtras(1)}
	in.statistics = append(in.statistics, s)
	return in.addMetric(joinPath(f.name, "utilization"), resultfile.Estimator{Kind: resultfile.Average, Index: s.weightExtraIndex})
}

var (
	// derivedKind is the kind of a statistic that is computed from others, and so has nothing to restart.
	derivedKind = &statisticKind{restart: func(unsafe.Pointer, *state.Control) {}}

	countKind = newKind(
		func(n *procrt.Count, c *state.Control) { n.Restart(c.Now) },
		map[string]func(*procrt.Count, *state.Control) float64{
			"": func(n *procrt.Count, c *state.Control) float64 { return n.Area(c.Now) / c.Measured() },
		})

	durationsKind = newKind(
		func(d *procrt.Durations, _ *state.Control) { *d = procrt.Durations{} },
		map[string]func(*procrt.Durations, *state.Control) float64{
			"":      func(d *procrt.Durations, _ *state.Control) float64 { return d.Sum / d.Count },
			"count": func(d *procrt.Durations, _ *state.Control) float64 { return d.Count },
		})
)
