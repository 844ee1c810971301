package runner

import (
	"context"
	"errors"
	"fmt"

	"github.com/lockstep/lockstep/internal/kernel/modelrt"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/sim/internal/compiled/eventlist"
	"github.com/lockstep/lockstep/sim/internal/compiled/state"
	"github.com/lockstep/lockstep/sim/internal/coroutine"
	"github.com/lockstep/lockstep/sim/internal/modelinfo"
	"github.com/lockstep/lockstep/sim/internal/resultfile"
)

// A Failure is the error of a replication. It becomes a sim.Error, which describes its fields.
type Failure struct {
	Scenario    string
	Replication int
	Seed        uint64
	Time        float64
	Where       string
	Cause       error
	// Exact says that a replay would tell no more. It is false if a kernel has panicked, since a kernel
	// does not store its clock when it panics, and for a limit that may have been noticed some events late.
	Exact bool
}

func newFailure(s *scenario, st *state.Sim, cause error, where string, exact bool) *Failure {
	return &Failure{s.name, st.Control.Replication, s.seed, st.Control.Now, where, cause, exact}
}

func (f *Failure) Error() string { return f.Cause.Error() }

// Unwrap returns the cause.
func (f *Failure) Unwrap() error { return f.Cause }

// fail ends a lane's job, which is one replication of one scenario, with a failure, and frees the lane.
// For exact, see Failure.Exact.
func (s *simulator) fail(lane int, cause error, where string, exact bool) {
	l := &s.lanes[lane]
	failure := newFailure(l.scenario, s.states[lane], cause, where, exact)
	s.outcomes = append(s.outcomes, outcome{Record: resultfile.Record{Job: int64(l.job)}, failure: failure})
	s.dropJob(lane)
}

// recoverModelPanic, which is deferred, turns a panic of the model into the failure of its job.
// A panic that says only that the allowance or the scalar list has been outgrown makes jobs start again instead.
func (s *simulator) recoverModelPanic() {
	switch value := recover(); {
	case value == nil:
	case s.mode == scalarMode:
		s.handleScalarPanic(value)
	default:
		s.handleVectorPanic(value)
	}
}

// handleVectorPanic fails the job that has panicked, and restarts the jobs of the other lanes. If the lanes have
// outgrown their memory allowance, no job fails, and worker.reduceMemory takes over.
func (s *simulator) handleVectorPanic(value any) {
	switch p := value.(type) {
	case modelrt.OverAllowance:
		s.overAllowance, s.interrupted = true, true
		return
	case modelrt.OutOfMemory:
		s.fail(p.Lane, p.Err, "", false)
	case *lanes.Panic:
		s.failInKernel(p.Lane, p)
	default:
		panic(value)
	}
	// The kernel has left the other lanes in the middle of an event. A replication
	// depends on nothing but its job, so they can simply start again.
	s.unstarted.Or(s.unstarted, s.running)
	s.running.ClearAll()
	s.needRefill.ClearAll()
	s.ending.ClearAll()
	s.discardEventListTrees()
}

func (s *simulator) handleScalarPanic(value any) {
	lane := s.scalarLane
	s.lanes[lane].list = nil // it may be half changed
	if p, ok := value.(coroutine.Panic); ok {
		s.fail(lane, p.Cause, p.Where, true)
		return
	}
	if s.host != nil { // the scheduler or the event loop has panicked, between two processes
		p := s.host.AfterLastProcess(value)
		s.fail(lane, p.Cause, p.Where, true)
		return
	}
	if !s.runsGeneratedCode() {
		s.fail(lane, modelinfo.PanicError(value), modelinfo.CallSite(), true)
		return
	}
	switch p := value.(type) {
	case eventlist.TooManyOps:
		// One event may schedule or cancel more events in a lane's eventlist.Vector, which the kernels use, than
		// in its eventlist.Scalar. The mode must not change a result, so the job starts again with the former.
		s.onlyVectorList = true
		s.dropJob(lane)
		s.unstarted.Set(lane)
	case modelrt.OutOfMemory:
		s.fail(lane, p.Err, "", false)
	case *lanes.Panic:
		s.failInKernel(lane, p)
	default:
		s.fail(lane, modelinfo.PanicError(value), "", false)
	}
}

func (s *simulator) failInKernel(lane int, p *lanes.Panic) {
	where := p.Caller
	if where == "" && p.File != "" {
		where = fmt.Sprintf("%s:%d", p.File, p.Line)
	}
	s.fail(lane, modelinfo.PanicError(p.Message), where, false)
}

// diagnose replays a job whose failure is not exact, and returns the exact one. If the model's
// source and its generated code differ, the replay may not fail, and diagnose then returns the original.
func (e *Experiment) diagnose(ctx context.Context, j job, original *Failure) *Failure {
	_, err := e.replay(ctx, j, reportNever, nil)
	if exact, ok := errors.AsType[*Failure](err); ok {
		return exact
	}
	return original
}
