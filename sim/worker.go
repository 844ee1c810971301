package sim

import (
	"context"
	"errors"
)

// Lanes that end or pause in a round idle until its end, and each round has a fixed
// cost. So the budget shrinks while many idle, and grows while few do. It has no
// effect on the results.
const (
	leastBudget = 16
	firstBudget = 256
	mostBudget  = 1024 // a round of a usual model then takes well under a millisecond
)

// work runs jobs until the ledger has no more.
func (e *experiment) work(ctx context.Context, l *ledger, width int) {
	b := e.newBatch(e.path, width)
	returned := false
	defer func() {
		if !returned && !b.inRows && b.busy(0) {
			b.fail(0, errors.New("the model has ended its goroutine"), "", true)
			l.exchange(b)
		}
	}()
	for budget := firstBudget; l.exchange(b); {
		lanes := int64(b.fresh.Count() + b.running.Count())
		switch total, most := b.round(budget); {
		case 16*total < 15*lanes*most:
			budget = max(budget/2, leastBudget)
		case most == int64(budget):
			budget = min(budget+budget/4, mostBudget)
		}
		for i, o := range b.done {
			if o.failure != nil && !o.failure.exact && l.wants(o.job) {
				b.done[i].failure = e.diagnose(ctx, o.job, o.failure)
			}
		}
		if b.crowded { // large replications, or runaway ones, go fewer at a time
			l.giveBack(b)
			path := e.path
			if e.Path == Faster { // memory bounds them now, and they need not start again a second time
				path = Scalar
			}
			b = e.newBatch(path, len(b.lanes)/2)
		}
	}
	returned = true
}

// diagnose replays a failure that is not exact. Where scalar Go and lanes differ,
// the replay may not fail, and the failure then stands as it is.
func (e *experiment) diagnose(ctx context.Context, j job, failure *Error) *Error {
	_, err := e.replay(ctx, j, nil)
	if exact, ok := errors.AsType[*Error](err); ok {
		return exact
	}
	return failure
}
