package sim

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"sync/atomic"
	"unsafe"

	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/internal/system/mem"
	"github.com/lockstep/lockstep/sim/internal/clone"
)

// An experiment is what all workers need to know. Only halted changes while they work.
type experiment struct {
	Options
	own       int // how many of the Replications are in the Shard
	scenarios []*scenario
	isa       cpufeat.ISA
	// managedNumbers numbers the names of the scenarios' managed slices, from 0.
	managedNumbers map[string]int
	// newMachine makes a machine for the model's type.
	newMachine func(width int, withKernels bool) *machine

	path      Path      // Options.Path, or Scalar if the model has no kernels
	unwritten []uintptr // the offsets in the model of the slices that its kernels only read

	// pauses are the times at which the statistics restart, and after so many restarts
	// those at which they are read for batch means. With windows, their metrics are
	// recorded before each restart, and not only at the end.
	pauses   []float64
	restarts int
	windows  bool

	format1 bool // some replications are in a result file of that format, so all keep only what it has

	halted atomic.Bool
}

type scenario struct {
	*anatomy
	name  string
	seed  uint64
	model reflect.Value // each replication starts as a copy
	plan  *clone.Plan   // which this makes
}

// A job is one replication of one scenario. Jobs are numbered replication by
// replication, so the scenarios share the lanes and advance together. A shard
// numbers only its own.
type job int64

func (e *experiment) split(j job) (replication, scenario int) {
	place, scenario := e.place(j)
	return e.Shard.replication(place, e.Antithetic), scenario
}

// place is split for those who count only the replications of the shard.
func (e *experiment) place(j job) (place, scenario int) {
	n := job(len(e.scenarios))
	if n == 1 { // a division takes as long as a short event
		return int(j), 0
	}
	return int(j / n), int(j % n)
}

// firstJob returns the first job of the replication at a place.
func (e *experiment) firstJob(place int) job { return countJobs(place, len(e.scenarios)) }

func countJobs(replications, scenarios int) job {
	return job(min(int64(replications), math.MaxInt64/int64(scenarios))) * job(scenarios)
}

// nextSeed returns the seed of the next scenario to be added.
func (e *experiment) nextSeed() uint64 {
	if e.Independent {
		return e.Seed + uint64(len(e.scenarios))<<32
	}
	return e.Seed
}

func newExperiment[M any, P Model[M]](scenarios []Scenario[M], o Options) (e *experiment, err error) {
	e = &experiment{newMachine: newMachine[M, P], managedNumbers: map[string]int{}}
	if e.Options, err = o.completed(); err != nil {
		return nil, err
	}
	if e.Shard.Count == 1 {
		e.Shard = Shard{}
	}
	e.own = e.Shard.share(e.Replications, e.Antithetic)
	if err := checkMethods[M, P](); err != nil {
		return nil, err
	}
	if e.isa, err = cpufeat.Active(); err != nil {
		return nil, fmt.Errorf("sim: %w", err)
	}
	e.findKernels(reflect.TypeFor[M](), reflect.TypeFor[replication[M]]().Field(1).Offset)
	if e.Warmup > 0 {
		e.pauses, e.restarts = []float64{e.Warmup}, 1
	}
	if len(scenarios) == 0 {
		return nil, errors.New("sim: there is no scenario to run")
	}
	names := map[string]bool{}
	for _, s := range scenarios {
		if len(scenarios) > 1 && (s.Name == "" || names[s.Name]) {
			return nil, fmt.Errorf("sim: a scenario is named %q; give each a name of its own", s.Name)
		}
		names[s.Name] = true
		if err := addScenario(e, s.Name, &s.Model); err != nil {
			return nil, fmt.Errorf("sim: %w", err)
		}
		if err := mem.CheckHeap(); err != nil {
			return nil, fmt.Errorf("sim: the models of %d scenarios do not fit: %w", len(e.scenarios), err)
		}
	}
	return e, nil
}

// checkMethods refuses the slips that Go's type checker lets through.
func checkMethods[M any, P Model[M]]() error {
	typ := reflect.TypeFor[M]()
	_, misshapen := reflect.TypeFor[P]().MethodByName("Finish")
	_, hasFinish := finisherOf[M, P](nil)
	_, starts := typ.MethodByName("Start")
	_, handles := typ.MethodByName("Handle")
	_, finishes := typ.MethodByName("Finish")
	switch {
	case typ.Kind() != reflect.Struct:
		return fmt.Errorf("sim: the model %v is no struct; make it one", typ)
	case (starts || handles || finishes) && typ.Size() > 0:
		return fmt.Errorf("sim: Start, Handle or Finish would change only a copy of %v; give them pointer receivers, and embed no pointer that has them", typ)
	case misshapen && !hasFinish:
		return fmt.Errorf("sim: the method Finish of %v would never run; make it Finish(*sim.Sim), or rename it", typ)
	}
	return nil
}

// addScenario takes over a copy of a scenario's model.
func addScenario[M any](e *experiment, name string, model *M) (err error) {
	s := &scenario{name: name, seed: e.nextSeed(), model: reflect.ValueOf(model).Elem()}
	if err := clone.Detach(s.model); err != nil {
		return err
	}
	if s.anatomy, err = dissect(s.model); err != nil {
		return err
	}
	for _, warning := range s.warnings {
		e.warn(warning)
	}
	for _, metric := range e.Precision.Metrics {
		if !slices.Contains(s.layout.Metrics, metric) {
			return noSuchMetric(metric, s.layout.Metrics)
		}
	}
	b := s.locate(nil, unsafe.Pointer(model))
	s.setLimits(b, e.Limit)
	for i, p := range s.pools {
		find[poolState](b, p).setSalt(i + 1)
	}
	e.numberManagedSlices(s.managed)
	var tables []uintptr
	if !s.hasReport { // the method Report is ordinary Go, which might write any slice
		tables = e.shareTables(s.model, 0)
	}
	s.plan = clone.NewPlan(model, tables...)
	e.scenarios = append(e.scenarios, s)
	return nil
}

func (e *experiment) numberManagedSlices(managed []managedSlice) {
	for i, b := range managed {
		if _, known := e.managedNumbers[b.name]; !known {
			e.managedNumbers[b.name] = len(e.managedNumbers)
		}
		managed[i].number = e.managedNumbers[b.name]
	}
}
