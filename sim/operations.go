package sim

import (
	"context"
	"iter"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/sim/internal/event"
)

// An Operation is one change to an event list.
type Operation struct {
	Action Action
	Time   float64 // at which the event runs, or would have
	Event  Event
}

// An Action is what an [Operation] does with its event.
type Action string

// The actions.
const (
	Scheduled Action = "schedule"
	Ran       Action = "run"
	Cancelled Action = "cancel"
)

// Operations runs one replication as [Replay] does, and yields what it does to its
// event list, in the model's own order: an event runs, and then come the calls of its
// handler. An event that is scheduled for +Inf, a Cancel that finds nothing, and the
// calls of Finish change nothing, and are left out.
//
// The replication goes no further than the loop over it. An error is the last pair.
func Operations[M any, P Model[M]](ctx context.Context, model M, o Options, replication int) iter.Seq2[Operation, error] {
	return func(yield func(Operation, error) bool) {
		e, err := newReplay[M, P](model, o, replication)
		if err == nil {
			err = e.operations(ctx, job(replication), func(op Operation) bool { return yield(op, nil) })
		}
		if err != nil {
			yield(Operation{}, err)
		}
	}
}

func (e *experiment) operations(ctx context.Context, j job, yield func(Operation) bool) error {
	e.Queue = calendar.Auto // a named one may be slow, and would show nothing else
	b := e.newBatch(Scalar, 1, reportForValues)
	s := b.sims[0]

	// They wait for the round's end, or it would take a panic in yield for the model's.
	var calls []Operation
	b.lanes[0].scalarList().Watch = func(e event.Event, cancelled bool) {
		switch {
		case b.ending.Has(0):
		case cancelled:
			calls = append(calls, Operation{Cancelled, e.Time, eventOf(e)})
		default:
			calls = append(calls, Operation{Scheduled, e.Time, eventOf(e)})
		}
	}
	b.assign(0, j)
	for budget := 0; len(b.done) == 0; budget = 1 { // the first round only starts it
		if err := ctx.Err(); err != nil {
			return err
		}
		if budget > 0 {
			if next := s.next(); next.Time < s.control.until && !yield(Operation{Ran, next.Time, eventOf(next)}) {
				return nil
			}
		}
		calls = calls[:0]
		before := s.control.events
		if b.round(budget); s.control.events == before && len(b.done) > 0 && b.done[0].failure != nil {
			break // a method that has failed has made no change
		}
		for _, op := range calls {
			if !yield(op) {
				return nil
			}
		}
	}
	if failure := b.done[0].failure; failure != nil {
		failure.exact = true // it has gone one event at a time
		return failure
	}
	return nil
}
