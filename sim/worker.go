package sim

import "errors"

// Lanes that end or pause in a round idle until its end, and each round has a fixed
// cost. So the budget shrinks while many idle, and grows while few do. It has no
// effect on the results.
const (
	leastBudget = 16
	mostBudget  = 1024 // a round of a usual model then takes well under a millisecond
	// A scalar model may take any time over an event, and a round costs it little.
	scalarBudget = 64
)

// work runs jobs until the ledger has no more.
func (e *experiment) work(l *ledger, width int) {
	b := e.newBatch(e.path, width)
	returned := false
	defer func() {
		if !returned && !b.inRows && b.busy(0) {
			b.fail(0, errors.New("the model has ended its goroutine"), "", true)
			l.exchange(b)
		}
	}()
	for budget := scalarBudget; l.exchange(b); {
		lanes := int64(b.fresh.Count() + b.running.Count())
		switch total, most := b.round(budget); {
		case !b.inRows:
		case 16*total < 15*lanes*most:
			budget = max(budget/2, leastBudget)
		case most == int64(budget):
			budget = min(budget+budget/4, mostBudget)
		}
	}
	returned = true
}
