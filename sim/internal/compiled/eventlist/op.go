package eventlist

import (
	"math"

	"github.com/lockstep/lockstep/sim/internal/compiled/event"
)

// An op is a change to a tree, packed into the two words of an event. The time says which change:
//
//   - A time with its sign bit clear adds the event behind all others of the same time and rank.
//   - A negated time adds the event ahead of them. It is for an event that moves from the sorted array to
//     the tree, and so was scheduled before the tree's events that it ties with.
//   - A time of -Inf cancels the earliest event whose name is Tag.
type op event.Event

func addLast(e event.Event) op { return op(e) }

func addFirst(e event.Event) op { return op{Time: -e.Time, Tag: e.Tag} }

func cancel(name int64) op { return op{Time: math.Inf(-1), Tag: name} }

// event returns the event that o adds. For a cancel, its time is +Inf, so it counts as empty.
func (o op) event() event.Event { return event.Event{Time: math.Abs(o.Time), Tag: o.Tag} }

func (o op) cancels() bool { return o.Time < -math.MaxFloat64 }

// goesFirst reports whether o adds its event ahead of ties. It tests the sign bit, as the time may be -0.
// It is also true for a cancel, where it means nothing.
func (o op) goesFirst() bool { return int64(math.Float64bits(o.Time)) < 0 }
