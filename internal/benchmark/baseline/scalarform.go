package baseline

import (
	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/internal/numeric/checksum"
	"github.com/lockstep/lockstep/internal/queue/adapter"
)

const scalarFormTitle = "its scalar form"

// IsScalarForm reports whether the baseline is a vector queue's scalar form.
func (e Entry) IsScalarForm() bool { return e.Title == scalarFormTitle }

// ScalarForm returns the named vector queue's scalar form: the same structure in plain Go, for one
// replication. For a queue that unify generates, that is the queue's source. The result ok is
// false if the queue has no scalar form.
func ScalarForm(queue string) (e Entry, ok bool) {
	switch queue {
	case "binaryheap":
		return Figure1, true
	case calendar.Auto: // whose structure depends on the size
		return Entry{}, false
	case "orderedlist":
		return scalarFormEntry(func() adapter.Scalar { return new(sortedList) }), true
	}
	q, err := calendar.New(queue, 1, 0)
	if err != nil || adapter.ScalarOf(q) == nil {
		return Entry{}, false
	}
	return scalarFormEntry(func() adapter.Scalar { return adapter.ScalarOf(q) }), true
}

// A queueModel is the hold model on any scalar queue.
type queueModel struct {
	queue      adapter.Scalar
	increments Increments
	sum        uint64 // the checksum of the deleted events
}

// scalarFormEntry returns the baseline that runs on the queues that newQueue makes.
func scalarFormEntry(newQueue func() adapter.Scalar) Entry {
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
