package baseline

import (
	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/internal/numeric/checksum"
	"github.com/lockstep/lockstep/internal/queue/linked"
)

const scalarFormTitle = "its scalar form"

// IsScalarForm reports whether the baseline is a vector queue's scalar form.
func (e Entry) IsScalarForm() bool { return e.Title == scalarFormTitle }

// Own returns the named vector queue's scalar form: the same structure in plain Go, for one
// replication. For a queue that unify generates, that is the queue's source. The result ok is
// false if the queue has no scalar form.
func Own(queue string) (e Entry, ok bool) {
	switch queue {
	case "binaryheap":
		return Figure1, true
	case calendar.Auto: // whose structure depends on the size
		return Entry{}, false
	case "orderedlist":
		return scalarFormEntry(func() linked.Scalar { return new(sortedList) }), true
	}
	q, err := calendar.New(queue, 1, 0)
	if err != nil || linked.ScalarOf(q) == nil {
		return Entry{}, false
	}
	return scalarFormEntry(func() linked.Scalar { return linked.ScalarOf(q) }), true
}

// A queueModel is the hold model on any scalar queue.
type queueModel struct {
	queue      linked.Scalar
	increments Increments
	sum        uint64
}

// scalarFormEntry returns the baseline that runs on the queues that newQueue makes.
func scalarFormEntry(newQueue func() linked.Scalar) Entry {
	newModel := func(size int, increments Increments) Model {
		d := &queueModel{queue: newQueue(), increments: increments}
		d.queue.Grow(size)
		for id := range uint32(size) {
			d.queue.Insert(increments.next(), id)
		}
		return d
	}
	return Entry{Name: "scalar_form", Title: scalarFormTitle, New: newModel, Queue: newQueue}
}

func (d *queueModel) Run(holds int) uint64 {
	for range holds {
		clock, id := d.queue.DeleteMin()
		d.sum = checksum.Event(d.sum, clock, id)
		d.queue.Insert(clock+d.increments.next(), id)
	}
	return d.sum
}
