package sim

import (
	"context"
	"iter"

	"github.com/lockstep/lockstep/sim/internal/compiled/event"
	"github.com/lockstep/lockstep/sim/internal/runner"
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
// event list, in the model's own order: an event runs, and then come its handler's calls of
// Schedule and Cancel. An event that is scheduled for +Inf, a Cancel that finds nothing, and the
// calls that Finish makes change nothing, and are left out.
//
// The replication stops when the loop over the sequence does. If there is an error, it is in the last pair.
func Operations[M any, P Model[M]](ctx context.Context, model M, o Options, replication int) iter.Seq2[Operation, error] {
	return func(yield func(Operation, error) bool) {
		e, err := newReplay[M, P](model, o, replication)
		if err == nil {
			err = e.Operations(ctx, replication, func(action runner.Action, e event.Event) bool {
				return yield(Operation{actions[action], e.Time, unpackEvent(e)}, nil)
			})
		}
		if err != nil {
			yield(Operation{}, publicError(err))
		}
	}
}

var actions = [...]Action{runner.Scheduled: Scheduled, runner.Ran: Ran, runner.Cancelled: Cancelled}
