package eventlist

import (
	"math"

	"github.com/lockstep/lockstep/sim/internal/event"
)

// An op is a change to a tree, in two words. It is the event to add behind those of its
// time and rank. With its time negated it goes ahead of them. With a time of -Inf, it
// cancels the first event that has its name.
type op event.Event

func addLast(e event.Event) op { return op(e) }

func addFirst(e event.Event) op { return op{Time: -e.Time, Tag: e.Tag} }

func cancel(name int64) op { return op{Time: math.Inf(-1), Tag: name} }

// event returns the event to add, which for a cancel is empty.
func (o op) event() event.Event { return event.Event{Time: math.Abs(o.Time), Tag: o.Tag} }

func (o op) cancels() bool { return o.Time < -math.MaxFloat64 }

func (o op) goesFirst() bool { return int64(math.Float64bits(o.Time)) < 0 }
