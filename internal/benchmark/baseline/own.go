package baseline

import (
	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/internal/numeric/checksum"
	"github.com/lockstep/lockstep/internal/queue/linked"
)

const ownTitle = "its scalar form"

// IsOwn reports whether the baseline is a vector queue's scalar form.
func (e Entry) IsOwn() bool { return e.Title == ownTitle }

// Own returns a vector queue's scalar form: the same structure in plain Go, for
// one replication. For a queue that unify wrote, that is its very source.
func Own(queue string) (e Entry, ok bool) {
	switch queue {
	case "binaryheap":
		return Figure1, true
	case calendar.Auto: // whose structure depends on the size
		return Entry{}, false
	case "orderedlist":
		return around(func() linked.Scalar { return new(list) }), true
	}
	q, err := calendar.New(queue, 1, 0)
	if err != nil || linked.ScalarOf(q) == nil {
		return Entry{}, false
	}
	return around(func() linked.Scalar { return linked.ScalarOf(q) }), true
}

// A driver is the hold model around any scalar queue.
type driver struct {
	queue      linked.Scalar
	increments Increments
	sum        uint64
}

func around(newQueue func() linked.Scalar) Entry {
	return Entry{"scalar_form", ownTitle, func(size int, increments Increments) Model {
		d := &driver{queue: newQueue(), increments: increments}
		d.queue.Grow(size)
		for id := range uint32(size) {
			d.queue.Insert(increments.next(), id)
		}
		return d
	}, newQueue}
}

func (d *driver) Run(holds int) uint64 {
	for range holds {
		clock, id := d.queue.DeleteMin()
		d.sum = checksum.Event(d.sum, clock, id)
		d.queue.Insert(clock+d.increments.next(), id)
	}
	return d.sum
}
