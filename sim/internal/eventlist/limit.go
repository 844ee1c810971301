package eventlist

import (
	"fmt"

	"github.com/lockstep/lockstep/sim/internal/event"
)

// A limit is Options.Limit: about the most events that may be pending.
type limit int

// check fails if more events are pending than may be between two events.
func (l limit) check(pending int) error {
	if pending > int(l)+event.SortedSize {
		return l.exceeded()
	}
	return nil
}

func (l limit) exceeded() error {
	return fmt.Errorf("the event list is past its limit of %d; see whether it grows without bound, or raise Options.Limit", l)
}

// mostOps bounds the changes to a tree that one event may make, since it might never end by
// itself. Which changes reach the tree depends on the path and on when Go last serviced the
// list. So that no usual run depends on those, the bound is high even for a small limit.
func (l limit) mostOps() int { return 4 * max(int(l), 1<<16) }

// mostAdded bounds the events by which one event may lengthen a Scalar.
func (l limit) mostAdded() int { return 4 * int(l) }

// isRunaway reports whether the running event must have added more than mostAdded.
func (l limit) isRunaway(pending int) bool { return l.check(pending-l.mostAdded()) != nil }

// TooManyOps is the value with which a Scalar panics in an event that makes too many changes.
type TooManyOps int

func (n TooManyOps) Error() string { return fmt.Sprintf(tooManyOps, int(n)) }

const tooManyOps = "one event schedules or cancels over %d others; end its loop, or raise Options.Limit"
