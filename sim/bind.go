package sim

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"unsafe"

	"github.com/lockstep/lockstep/sim/internal/compiled/event"
	"github.com/lockstep/lockstep/sim/internal/compiled/state"
	"github.com/lockstep/lockstep/sim/internal/estimate"
	"github.com/lockstep/lockstep/sim/internal/modelinfo"
	"github.com/lockstep/lockstep/sim/internal/runner"
	"github.com/lockstep/lockstep/sim/internal/shard"
)

// The internal packages cannot import this one. This file gives the runner a
// user's model and options in its own types, and converts what it returns.

// newExperiment checks the options and the model's methods, and returns the runner's experiment.
func newExperiment[M any, P Model[M]](scenarios []Scenario[M], o Options) (*runner.Experiment, error) {
	o, err := o.withDefaults()
	if err != nil {
		return nil, err
	}
	if err := checkMethods[M, P](); err != nil {
		return nil, err
	}
	models := make([]runner.NamedModel[M], len(scenarios))
	for i, s := range scenarios {
		models[i] = runner.NamedModel[M](s)
	}
	return runner.New(models, methodsOf[M, P](), o.forRunner())
}

// These are the optional methods of a model.
type (
	withFinish interface{ Finish(*Sim) }
	withReport interface{ Report(*Sim, *Report) }
)

// has reports whether the type P implements the interface I.
func has[I, P any]() bool { return reflect.TypeFor[P]().Implements(reflect.TypeFor[I]()) }

// checkMethods rejects the mistakes in a model's methods that Go's type checker lets through.
func checkMethods[M any, P Model[M]]() error {
	typ := reflect.TypeFor[M]()
	hasValueReceiver := slices.ContainsFunc([]string{"Start", "Handle", "Finish"}, func(name string) bool {
		_, found := typ.MethodByName(name)
		return found
	})
	_, hasAnyFinish := reflect.TypeFor[P]().MethodByName("Finish")
	switch {
	case typ.Kind() != reflect.Struct:
		return fmt.Errorf("sim: the model %v is no struct; make it one", typ)
	case hasValueReceiver && typ.Size() > 0:
		return fmt.Errorf("sim: Start, Handle or Finish would change only a copy of %v; give them pointer receivers, and embed no pointer that has them", typ)
	case hasAnyFinish && !has[withFinish, P]():
		return fmt.Errorf("sim: the method Finish of %v would never run; make it Finish(*sim.Sim), or rename it", typ)
	}
	return nil
}

// methodsOf returns the functions through which the runner calls a model's source.
func methodsOf[M any, P Model[M]]() runner.Methods[M] {
	methods := runner.Methods[M]{
		Start: func(model *M, s *state.Sim) { P(model).Start(publicSim(s)) },
		HandleAll: func(model *M, loop *runner.EventLoop) {
			s := publicSim(loop.Sim)
			for {
				_, tag, ok := loop.NextEvent()
				if !ok {
					return
				}
				P(model).Handle(s, unpackEvent(event.Event{Tag: tag}))
			}
		},
	}
	if has[withFinish, P]() {
		methods.Finish = func(model *M, s *state.Sim) { any(model).(withFinish).Finish(publicSim(s)) }
	}
	if has[withReport, P]() {
		methods.Report = func(model reflect.Value, s *state.Sim, r *modelinfo.Report) {
			m, _ := reflect.TypeAssert[withReport](model.Addr())
			m.Report(publicSim(s), (*Report)(r))
		}
	}
	return methods
}

// publicSim returns s as a *Sim. The conversion is safe because a Sim's only field is a state.Sim.
func publicSim(s *state.Sim) *Sim { return (*Sim)(unsafe.Pointer(s)) }

func (o Options) forRunner() runner.Options {
	converted := runner.Options{
		Replications: o.Replications, Precision: estimate.Precision(o.Precision), Horizon: o.Horizon, Warmup: o.Warmup,
		Seed: o.Seed, Confidence: o.Confidence, Antithetic: o.Antithetic, Independent: o.Independent, Limit: o.Limit,
		Out: o.Out, BreakLock: o.BreakLock, Shard: shard.Shard(o.Shard), Warnings: o.Warnings, Notice: o.Notice,
		Workers: o.Workers, Width: o.Width, Queue: o.Queue, UseKernels: o.Path != Scalar, ChooseMode: o.Path == Faster,
	}
	if o.Progress != nil {
		converted.Progress = func(p runner.Progress) { o.Progress(Progress(p)) }
	}
	return converted
}

// publicError turns the failure of a replication into an [*Error], and returns any other error as it is.
func publicError(err error) error {
	if f, ok := errors.AsType[*runner.Failure](err); ok {
		return &Error{f.Scenario, f.Replication, f.Seed, f.Time, f.Where, f.Cause, f.Exact}
	}
	return err
}

// newResults converts the runner's results, which may be nil. It removes the metrics from run as it goes.
func newResults(run *runner.Results) (all Results) {
	if run == nil {
		return nil
	}
	var path Path
	var isa string
	switch {
	case run.Ran && run.UsedKernels:
		path, isa = Lanes, run.ISA.String()
	case run.Ran:
		path = Scalar
	}
	for i := range run.Scenarios {
		s := &run.Scenarios[i]
		r := &Result{
			Scenario: s.Name, Replications: s.Replications, Finished: s.Finished, Events: s.Events, Imprecise: run.Imprecise, Warnings: s.Warnings,
			Seed: s.Seed, Confidence: run.Confidence, Antithetic: run.Antithetic, Shard: Shard(run.Shard), Path: path, ISA: isa,
		}
		r.Metrics = slices.Grow(r.Metrics, len(s.Metrics))
		for j := range s.Metrics {
			r.Metrics = append(r.Metrics, newMetric(&s.Metrics[j], run.Confidence))
		}
		s.Metrics = nil // a large sweep should not hold both forms at once
		if i > 0 && slices.EqualFunc(r.Metrics, all[i-1].Metrics, func(a, b Metric) bool { return a.Name == b.Name }) {
			r.indexes = all[i-1].indexes
		} else {
			r.indexes = indexByName(Results{r}.metricNames())
		}
		all = append(all, r)
	}
	return all
}

func newMetric(e *estimate.Metric, confidence float64) Metric {
	m := Metric{
		Name: e.Name, Estimate: estimateOf(e.Moments, confidence), Values: e.Values, Histogram: (*Histogram)(e.Histogram),
		Rare: (*Rarity)(e.Rare), Imprecise: e.Imprecise, kind: e.Kind, samplingError: e.Error,
	}
	if e.Pooled != nil {
		m.Pooled = &Interval{e.Pooled.Value, e.Pooled.HalfWidth, Pooled}
		if e.ByBatchMeans {
			m.Pooled.Method = BatchMeans
		}
	}
	return m
}
