package parallel

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync/atomic"
	"time"

	"github.com/lockstep/lockstep/internal/numeric/checksum"
	"github.com/lockstep/lockstep/internal/queue/scalarheap"
	"github.com/lockstep/lockstep/internal/system/clock"
)

// Run runs the model that build makes, until no event before the horizon is left.
// Under [Ideal] it calls build twice, so build must make its processes anew each time.
//
// An error is a [*ProcessError], a [*CycleError], the error of ctx, or a mistake in the model
// or the options. In every case no goroutine outlives the call.
func Run[M any](ctx context.Context, build func(*Model[M]), o Options) (Result, error) {
	o, err := o.withDefaults()
	if err != nil {
		return Result{}, err
	}
	if o.Protocol == Ideal {
		return runIdeal(ctx, build, o)
	}
	r, err := newRun(ctx, build, o)
	if err != nil {
		return Result{}, err
	}
	return r.execute()
}

// A run is one execution of a model.
type run[M any] struct {
	Options   // with defaults: Horizon is +Inf if there is none, and Workers counts only those with a process
	ctx       context.Context
	model     *Model[M]
	ports     []*Port[M]   // by ID
	placement []int32      // the worker of each process
	idMask    uint64       // the bits of a key's rank that hold the sender's ID
	workers   []*worker[M] // none under EventList
	trace     *trace       // nil except under Trace

	// No event after timeLimit is handled in the current stage (see stage.go). It changes only
	// between stages.
	timeLimit  float64
	stageEnded atomic.Bool           // the workers must stop; a failure sets it too, even under EventList
	failure    atomic.Pointer[error] // the first error, or nil

	// These counters change often, so they are kept off the cache lines of the other fields.
	_       cacheLine
	waiting atomic.Int32 // workers that have nothing to do
	awake   atomic.Int32 // workers that are not parked
	_       cacheLine

	// These are for EventList.
	events    scalarheap.Heap[envelope[M]]
	serial    executor[M]
	recording bool // this is the first run of Ideal
}

// A cacheLine is padding against false sharing. It is as long as the pair of cache lines that a
// processor fetches together.
type cacheLine [128]byte

// newRun builds and checks the model, and returns a run of it that is ready to execute.
func newRun[M any](ctx context.Context, build func(*Model[M]), o Options) (*run[M], error) {
	if build == nil {
		return nil, errors.New("build is nil; give a function that adds the processes")
	}
	model := new(Model[M])
	build(model)
	if err := model.check(); err != nil {
		return nil, err
	}
	placement, err := o.placement(model.names)
	if err != nil {
		return nil, err
	}
	r := &run[M]{Options: o, ctx: ctx, model: model, placement: placement, idMask: idMask(len(placement)), timeLimit: noTimeLimit}
	r.makePorts()
	r.connect()
	return r, nil
}

// makePorts makes the workers and the ports. Each worker's ports are one allocation, so that cores
// share no cache lines. Workers that would have no process are left out, and the rest are
// renumbered.
func (r *run[M]) makePorts() {
	members := make([][]ID, r.Workers) // the processes of each worker
	for id, worker := range r.placement {
		members[worker] = append(members[worker], ID(id))
	}
	members = slices.DeleteFunc(members, func(ids []ID) bool { return ids == nil })
	r.Workers, r.ports = len(members), make([]*Port[M], len(r.placement))
	for number, ids := range members {
		var w *worker[M]
		ports := make([]Port[M], len(ids))
		if r.Protocol != EventList {
			w = newWorker(r, int32(number), ports)
			r.workers = append(r.workers, w)
		}
		for i, id := range ids {
			ports[i] = Port[M]{run: r, worker: w, process: r.model.processes[id], id: id, index: i, lookahead: lookahead{latest: math.Inf(1)}}
			r.ports[id], r.placement[id] = &ports[i], int32(number)
		}
	}
}

// execute starts the processes, and handles events until none is left or the run fails.
func (r *run[M]) execute() (Result, error) {
	var starter executor[M]
	starter.recoverPanics(r, func() {
		for _, p := range r.ports {
			starter.current = p
			if !r.stopping() {
				p.process.Start(p)
			}
		}
	})
	begin := clock.Now()
	if r.Protocol == EventList {
		r.serial.recoverPanics(r, r.runEventList)
	} else {
		r.runStages()
	}
	elapsed := clock.Since(begin)
	if err := r.failure.Load(); err != nil {
		return Result{}, *err
	}
	return r.result(elapsed), nil
}

func (r *run[M]) runEventList() {
	for r.events.Len() > 0 && !r.stopping() {
		k, e := r.events.DeleteMin()
		p := r.ports[e.to]
		if r.recording {
			r.record(p, k)
		}
		r.serial.handle(p, k, e.message)
	}
}

// stopping reports whether the stage has ended or the run has failed, so that no further event may
// be handled. It also fails the run if the context is done.
func (r *run[M]) stopping() bool {
	if err := r.ctx.Err(); err != nil {
		r.fail(err)
	}
	return r.stageEnded.Load()
}

// fail records err as the run's error, unless it has one already, and tells the workers to stop. It
// returns, so the caller must stop by itself.
func (r *run[M]) fail(err error) {
	r.failure.CompareAndSwap(nil, &err)
	r.endStage()
}

func (r *run[M]) result(elapsed time.Duration) Result {
	result := Result{Workers: max(1, len(r.workers)), Elapsed: elapsed}
	add := func(e *executor[M]) {
		result.Messages += e.messages
		result.Timers += e.timers
		result.EntitySwitches += e.switches
	}
	add(&r.serial)
	for _, w := range r.workers {
		add(&w.executor)
		result.NullMessages += w.nulls
		result.Windows = max(result.Windows, w.window.closedPhases)
	}
	for _, p := range r.ports {
		result.Time = max(result.Time, p.now.Time())
		result.Checksum = checksum.Lane(result.Checksum, p.checksum)
	}
	if !math.IsInf(r.Horizon, 1) {
		result.Time = r.Horizon
	}
	return result
}
