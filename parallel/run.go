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
// An error is a [*ProcessError], a [*CycleError], that of a context which has ended, or one in
// the model or the options. In any case no goroutine outlives the call.
func Run[M any](ctx context.Context, build func(*Model[M]), o Options) (Result, error) {
	o, err := o.complete()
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
	Options
	ctx     context.Context
	model   *Model[M]
	ports   []*Port[M]
	homes   []int32 // the worker of each process
	idMask  uint64
	workers []*worker[M]
	trace   *trace // or nil

	// limit holds back the events after a time. It changes between stages only.
	limit   float64
	halted  atomic.Bool // the stage is to end
	failure atomic.Pointer[error]

	// What follows changes often, and is kept off the cache lines of the above.
	_       cacheLine
	waiting atomic.Int32 // workers that have nothing to do
	awake   atomic.Int32 // workers that are not parked
	_       cacheLine

	// These are for EventList.
	events    scalarheap.Heap[addressed[M]]
	serial    executor[M]
	recording bool
}

// A cacheLine is as long as the pairs of lines that processors fetch together.
type cacheLine [128]byte

func newRun[M any](ctx context.Context, build func(*Model[M]), o Options) (*run[M], error) {
	if build == nil {
		return nil, errors.New("build is nil; give a function that adds the processes")
	}
	model := new(Model[M])
	build(model)
	if err := model.check(); err != nil {
		return nil, err
	}
	homes, err := o.homes(model.names)
	if err != nil {
		return nil, err
	}
	r := &run[M]{Options: o, ctx: ctx, model: model, homes: homes, idMask: idMask(len(homes)), limit: noLimit}
	r.makePorts()
	r.connect()
	return r, nil
}

// makePorts gives each worker's processes one block of memory, so that cores share none.
// It leaves out the workers that have no process, and numbers the rest anew.
func (r *run[M]) makePorts() {
	members := make([][]ID, r.Workers)
	for id, home := range r.homes {
		members[home] = append(members[home], ID(id))
	}
	members = slices.DeleteFunc(members, func(ids []ID) bool { return ids == nil })
	r.Workers, r.ports = len(members), make([]*Port[M], len(r.homes))
	for number, ids := range members {
		var w *worker[M]
		ports := make([]Port[M], len(ids))
		if r.Protocol != EventList {
			w = newWorker(r, int32(number), ports)
			r.workers = append(r.workers, w)
		}
		for i, id := range ids {
			ports[i] = Port[M]{run: r, worker: w, process: r.model.processes[id], id: id, index: i, lookahead: lookahead{latest: math.Inf(1)}}
			r.ports[id], r.homes[id] = &ports[i], int32(number)
		}
	}
}

func (r *run[M]) execute() (Result, error) {
	var starter executor[M]
	starter.protect(r, func() {
		for _, p := range r.ports {
			if starter.current = p; !r.stopping() {
				p.process.Start(p)
			}
		}
	})
	begin := clock.Now()
	if r.Protocol == EventList {
		r.serial.protect(r, r.runEventList)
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

// stopping reports whether to handle no further event for now.
func (r *run[M]) stopping() bool {
	if err := r.ctx.Err(); err != nil {
		r.fail(err)
	}
	return r.halted.Load()
}

// fail ends the run. The first error stands.
func (r *run[M]) fail(err error) {
	r.failure.CompareAndSwap(nil, &err)
	r.halt()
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
		result.Windows = max(result.Windows, w.window.closed)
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
