package runner

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"sync/atomic"

	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/internal/kernel/modelrt"
	"github.com/lockstep/lockstep/internal/system/mem"
	"github.com/lockstep/lockstep/sim/internal/compiled/storage"
	"github.com/lockstep/lockstep/sim/internal/estimate"
	"github.com/lockstep/lockstep/sim/internal/modelinfo"
	"github.com/lockstep/lockstep/sim/internal/resultfile"
	"github.com/lockstep/lockstep/sim/internal/shard"
)

// Options are sim.Options after they have been checked and given their defaults. That type describes the fields.
type Options struct {
	Replications            int
	Precision               estimate.Precision
	Horizon                 float64 // +Inf for none
	Warmup                  float64
	Seed                    uint64
	Confidence              float64
	Antithetic, Independent bool
	Limit                   int

	Out       string
	BreakLock bool
	Shard     shard.Shard

	Warnings []string
	Progress func(Progress) // may be nil
	Notice   func(message string)

	Workers, Width int
	Queue          string
	UseKernels     bool // run the model's generated code; New clears this unless that code is up to date
	ChooseMode     bool // time both modes of that code, and use the faster; otherwise use vectors
}

// An Experiment is what all workers need to know. Only halted changes while they work.
type Experiment struct {
	Options
	shardSize int // how many of the Replications are in the Shard
	scenarios []*scenario
	isa       cpufeat.ISA

	newLaneStates func(width int, withKernels bool) *laneStates // for the model's type

	// A replication pauses at each of these times. At the first numRestarts of them, its statistics
	// restart. At the others, its metrics are read for batch means.
	pauses      []float64
	numRestarts int
	// suggestingWarmup is set for SuggestWarmup, whose restarts cut the horizon into windows. The metrics are then
	// also recorded before each restart, and Finish does not run.
	suggestingWarmup bool

	format1 bool // some replications come from a result file of format 1, so all keep only what that format holds

	halted atomic.Bool // the run has ended; rounds in scalar mode stop at their next event
}

type scenario struct {
	name     string
	seed     uint64
	layout   *resultfile.Layout
	template *modelinfo.Template // nil in a merge, which has no model
}

// New inspects the models of some scenarios, and returns their experiment.
func New[M any](scenarios []NamedModel[M], methods Methods[M], o Options) (e *Experiment, err error) {
	if o.Shard.Count == 1 {
		o.Shard = shard.Shard{}
	}
	e = &Experiment{Options: o, shardSize: o.Shard.Size(o.Replications, o.Antithetic)}
	e.newLaneStates = func(width int, withKernels bool) *laneStates { return newLaneStates(methods, width, withKernels) }
	if e.isa, err = cpufeat.Active(); err != nil {
		return nil, fmt.Errorf("sim: %w", err)
	}
	if e.Warmup > 0 {
		e.pauses, e.numRestarts = []float64{e.Warmup}, 1
	}
	builder := &modelinfo.Builder{Limit: storage.Limit(e.Limit), CallReport: methods.Report}
	if e.UseKernels {
		builder.ReadOnlySlices, e.UseKernels = findKernels[M]()
	}

	if len(scenarios) == 0 {
		return nil, errors.New("sim: there is no scenario to run")
	}
	names := map[string]bool{}
	for _, s := range scenarios { // s is a copy, which its template keeps
		if len(scenarios) > 1 && (s.Name == "" || names[s.Name]) {
			return nil, fmt.Errorf("sim: a scenario is named %q; give each a name of its own", s.Name)
		}
		names[s.Name] = true
		template, err := modelinfo.NewTemplate(builder, &s.Model)
		if err == nil {
			err = e.addScenario(s.Name, template)
		}
		if err != nil {
			return nil, fmt.Errorf("sim: %w", err)
		}
		if err := mem.CheckHeap(); err != nil {
			return nil, fmt.Errorf("sim: the models of %d scenarios do not fit: %w", len(e.scenarios), err)
		}
	}
	return e, nil
}

// findKernels reports whether a model has kernels that are up to date. If so, it returns the
// offsets in the model of the slices whose elements they only read.
func findKernels[M any]() (readOnlySlices []uintptr, found bool) {
	kernels := modelrt.Find(reflect.TypeFor[M]())
	if kernels == nil {
		return nil, false
	}
	for _, word := range kernels.Rows.ReadOnlySlices { // the index of an 8-byte word in a replication
		readOnlySlices = append(readOnlySlices, 8*uintptr(word)-modelOffset[M]())
	}
	return readOnlySlices, true
}

func (e *Experiment) addScenario(name string, t *modelinfo.Template) error {
	for _, warning := range t.Warnings {
		e.warn(warning)
	}
	for _, metric := range e.Precision.Metrics {
		if !slices.Contains(t.Layout.Metrics, metric) {
			return modelinfo.NoSuchMetric(metric, t.Layout.Metrics)
		}
	}
	e.scenarios = append(e.scenarios, &scenario{name: name, seed: e.nextSeed(), layout: &t.Layout, template: t})
	return nil
}

// nextSeed returns the seed of the next scenario to be added.
func (e *Experiment) nextSeed() uint64 {
	if e.Independent {
		return e.Seed + uint64(len(e.scenarios))<<32
	}
	return e.Seed
}

// warn adds a warning that is known before the run, unless it is there already.
func (e *Experiment) warn(warning string) {
	if !slices.Contains(e.Warnings, warning) {
		e.Warnings = append(slices.Clip(e.Warnings), warning)
	}
}

// planBatchMeans adds the pauses for batch means, if the run has one replication and a horizon.
// It warns if the metrics of the model's method Report cannot be read at those pauses.
func (e *Experiment) planBatchMeans() {
	if e.Replications > 1 || math.IsInf(e.Horizon, 1) {
		return
	}
	if slices.ContainsFunc(e.scenarios, func(s *scenario) bool { return !s.template.PureReport && s.template.ReportsSums() }) {
		e.warn("the metrics of the method Report get no interval from one replication; if it has no side effects, have it call MarkPure")
	}
	for period := 1; period < estimate.Periods; period++ {
		e.pauses = append(e.pauses, e.Warmup+float64((e.Horizon-e.Warmup)*(float64(period)/estimate.Periods)))
	}
}

// hasVectors reports whether the run may use vector mode.
func (e *Experiment) hasVectors() bool { return e.UseKernels && e.isa != cpufeat.Go }

// A job is one replication of one scenario. Jobs are numbered replication by replication, so the
// scenarios share the lanes and advance together. A shard numbers only its own jobs.
type job int64

// indexOf returns the index of a job's replication in the shard, and its scenario.
func (e *Experiment) indexOf(j job) (index, scenario int) {
	n := job(len(e.scenarios))
	if n == 1 { // a division takes as long as a short event
		return int(j), 0
	}
	return int(j / n), int(j % n)
}

// replicationOf returns the number of a job's replication in the whole run, and its scenario.
func (e *Experiment) replicationOf(j job) (replication, scenario int) {
	index, scenario := e.indexOf(j)
	return e.Shard.Replication(index, e.Antithetic), scenario
}

// firstJob returns the first job of the replication with an index.
func (e *Experiment) firstJob(index int) job { return countJobs(index, len(e.scenarios)) }

// countJobs returns replications times scenarios, or the largest multiple of scenarios that fits if that would overflow.
func countJobs(replications, scenarios int) job {
	return job(min(int64(replications), math.MaxInt64/int64(scenarios))) * job(scenarios)
}
