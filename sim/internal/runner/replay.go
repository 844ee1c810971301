package runner

import (
	"context"
	"reflect"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/sim/internal/compiled/event"
)

// A replay runs one job as the model's source, on the caller's goroutine, one event at a time. For Replay and
// Operations, the experiment must have one scenario and no shard, so that a job's number is its replication's.

// A Tracer is told what happens in a replay. An error from any method ends the replay.
type Tracer interface {
	// WarmupEnded is called after the statistics have restarted.
	WarmupEnded(time float64) error
	// Event is called before an event runs. Its number counts from 1, and the model is addressable.
	Event(number int64, e event.Event, model reflect.Value) error
	// Process is called instead of Event for a model of processes, with each thing that one does during the event with a number.
	Process(number int64, time float64, action string) error
	// Ended is called when the replication has ended without a failure.
	Ended(time float64) error
}

// Replay runs one replication, and returns its metrics. The tracer may be nil.
func (e *Experiment) Replay(ctx context.Context, replication int, t Tracer) (map[string]float64, error) {
	values, err := e.replay(ctx, job(replication), reportAtEnd, t)
	if err != nil {
		return nil, err
	}
	metrics := map[string]float64{}
	for i, name := range e.scenarios[0].layout.Metrics {
		metrics[name] = values[i]
	}
	return metrics, nil
}

// replay runs a job, and returns the values of its record: the metrics first.
func (e *Experiment) replay(ctx context.Context, j job, reports reportMode, t Tracer) (values []float64, err error) {
	s := e.newSimulator(false, 1, reports)
	defer s.closeHost()
	var traceErr error
	if c := &s.states[0].Control; t != nil {
		s.traceProcess = func(action string) {
			if traceErr == nil {
				traceErr = t.Process(c.Events+1, c.Now, action)
			}
		}
	}
	s.assign(0, j)
	pausesTraced := 0
	for budget := 0; len(s.outcomes) == 0; budget = 1 { // the first round only starts the replication
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if t != nil && budget > 0 {
			if err := s.traceNext(t, &pausesTraced); err != nil {
				return nil, err
			}
		}
		if s.runRound(budget); traceErr != nil {
			return nil, traceErr
		}
	}
	if err := s.replayFailure(); err != nil {
		return nil, err
	}
	if t != nil {
		err = t.Ended(s.states[0].Control.Now)
	}
	return s.outcomes[0].Values, err
}

// traceNext tells a tracer of a pause since the last event, and of the event that the next round will run.
// A replay has no batch means, so its only pause is the end of the warm-up.
func (s *simulator) traceNext(t Tracer, pausesTraced *int) error {
	c := &s.states[0].Control
	if *pausesTraced < s.lanes[0].pausesPassed {
		*pausesTraced++
		if err := t.WarmupEnded(c.Now); err != nil {
			return err
		}
	}
	if next := s.states[0].Next(); next.Time < c.Until && s.host == nil {
		return t.Event(c.Events+1, next, s.models[0])
	}
	return nil
}

// replayFailure returns the failure, if any, of a replay that has ended.
func (s *simulator) replayFailure() error {
	failure := s.outcomes[0].failure
	if failure == nil {
		return nil
	}
	failure.Exact = true // it has gone one event at a time
	return failure
}

// An Action is a kind of change to an event list.
type Action int

// The actions.
const (
	Scheduled Action = iota
	Ran
	Cancelled
)

// Operations replays a replication, and calls yield with each change to its event list until
// yield returns false. See sim.Operations.
func (e *Experiment) Operations(ctx context.Context, replication int, yield func(Action, event.Event) bool) error {
	e.Queue = calendar.Auto // a named one may be slow, and would give the same operations
	s := e.newSimulator(false, 1, reportEagerly)
	defer s.closeHost()
	st := s.states[0]

	// The model's calls of Schedule and Cancel are yielded after the round. Inside it, a panic in yield would be taken
	// for the model's.
	type call struct {
		Action
		event.Event
	}
	var calls []call
	s.lanes[0].scalarList().Watch = func(e event.Event, cancelled bool) {
		switch {
		case s.ending.Has(0): // the call is from Finish
		case cancelled:
			calls = append(calls, call{Cancelled, e})
		default:
			calls = append(calls, call{Scheduled, e})
		}
	}
	s.assign(0, job(replication))
	for budget := 0; len(s.outcomes) == 0; budget = 1 { // the first round only starts the replication
		if err := ctx.Err(); err != nil {
			return err
		}
		if budget > 0 {
			if next := st.Next(); next.Time < st.Control.Until && !yield(Ran, next) {
				return nil
			}
		}
		calls = calls[:0]
		eventsBefore := st.Control.Events
		s.runRound(budget)
		if st.Control.Events == eventsBefore && len(s.outcomes) > 0 && s.outcomes[0].failure != nil {
			break // the calls of a method that has panicked do not count
		}
		for _, c := range calls {
			if !yield(c.Action, c.Event) {
				return nil
			}
		}
	}
	return s.replayFailure()
}
