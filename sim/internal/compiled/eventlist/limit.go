package eventlist

import (
	"fmt"

	"github.com/lockstep/lockstep/sim/internal/compiled/event"
)

// A limit is the value of sim's Options.Limit: roughly the maximum number of pending events.
type limit int

// check returns an error if pending, the number of pending events between two events, is over the limit by more
// than a sorted array holds.
func (l limit) check(pending int) error {
	if pending > int(l)+event.SortedSize {
		return l.exceeded()
	}
	return nil
}

func (l limit) exceeded() error {
	return fmt.Errorf("the event list is past its limit of %d; see whether it grows without bound, or raise Options.Limit", l)
}

// maxOps is the maximum number of changes that one event may make to a tree. It stops a handler that loops
// forever. Which changes reach the tree depends on whether the replication runs in lanes, and on when Go last
// maintained the list. Neither may decide whether an ordinary run succeeds, so maxOps is high even for a
// small limit.
func (l limit) maxOps() int { return 4 * max(int(l), 1<<16) }

// maxAdded is the maximum number of events by which one event may lengthen a Scalar.
func (l limit) maxAdded() int { return 4 * int(l) }

// isRunaway reports whether pending is so large that the running event must have added more than maxAdded
// events.
func (l limit) isRunaway(pending int) bool { return l.check(pending-l.maxAdded()) != nil }

// TooManyOps is the value with which a Scalar panics when one event makes too many changes. The number is the
// bound that was exceeded.
type TooManyOps int

func (n TooManyOps) Error() string { return fmt.Sprintf(tooManyOpsFormat, int(n)) }

const tooManyOpsFormat = "one event schedules or cancels over %d others; end its loop, or raise Options.Limit"
