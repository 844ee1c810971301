package modelinfo

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"unicode"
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

// isProcessType reports whether typ is the named type of package process.
func isProcessType(typ reflect.Type, name string) bool {
	return typ.PkgPath() == processPackage && typ.Name() == name
}

// offsetOf returns the offset of a struct's field, which may be promoted from embedded structs. ok is false if there is none.
func offsetOf(typ reflect.Type, name string) (offset uintptr, ok bool) {
	f, ok := typ.FieldByName(name)
	for _, i := range f.Index {
		offset, typ = offset+typ.Field(i).Offset, typ.Field(i).Type
	}
	return offset, ok
}

// A sharedObject is a resource, a store or anything else that processes wait for.
type sharedObject struct {
	field
	home uintptr // the offset in it of its procrt.Home
}

// noteSharedObject lists the field f if its type is that of a sharedObject.
func (in *inspector) noteSharedObject(typ reflect.Type, f field) {
	if typ.PkgPath() != processPackage || typ.Kind() != reflect.Struct || !unicode.IsUpper(rune(typ.Name()[0])) {
		return
	}
	if home, ok := offsetOf(typ, "home"); ok {
		in.sharedObjects = append(in.sharedObjects, sharedObject{f, home})
	}
}

// SetHomes tells each shared object of the instance its address.
func (m *Instance) SetHomes() {
	for _, o := range m.sharedObjects {
		at := m.addresses.of(o.field)
		*(*procrt.Home)(unsafe.Add(at, o.home)) = procrt.Home(uintptr(at))
	}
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

// checkProcessState fails if a method of the model has hidden the one of process.Model that starts Main, or if the
// model has assigned a resource's Capacity since the resource last looked at it.
func (m *Instance) checkProcessState() error {
	for _, c := range m.capacities {
		if now, checked := *fieldAt[int](m.addresses, c.field), *fieldAt[int](m.addresses, c.checked)-1; checked >= 0 && checked != now {
			return fmt.Errorf("the Capacity of %s has gone from %d to %d while the resource was in use; change it with SetCapacity", c.name, checked, now)
		}
	}
	if s := m.Scheduler(); s != nil && s.Started == 0 {
		return errors.New("the model's own method Start keeps Main from starting; move its code to the top of Main")
	}
	return nil
}

// SharedObjectNames returns the names of the resources, stores and so on that processes can wait for, by their addresses.
func (m *Instance) SharedObjectNames() map[int64]string {
	names := map[int64]string{}
	for _, f := range m.sharedObjects {
		names[int64(uintptr(m.addresses.of(f.field)))] = f.name
	}
	return names
}

// A resourceCapacity is the Capacity of a process.Resource, and that resource's checkedCapacity.
type resourceCapacity struct {
	field
	checked field
}

// visitProcessResource inspects a process.Resource. Its statistics busy and addedUnits give no metrics of their own, but
// together its utilization.
func (in *inspector) visitProcessResource(v reflect.Value, f field, options []string) error {
	offset := func(name string) uintptr { offset, _ := offsetOf(v.Type(), name); return offset }
	part := func(name string) field { return field{f.name, f.container, f.offset + offset(name)} }
	in.capacities = append(in.capacities, resourceCapacity{part("Capacity"), part("checkedCapacity")})
	for _, name := range []string{"busy", "addedUnits"} {
		if err := in.addStatistic(v.FieldByName(name), part(name), []string{noMetrics}); err != nil {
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
	return in.visit(v.FieldByName("line"), part("line"), options)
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
