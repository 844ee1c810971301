package pilot

import (
	"fmt"
	"iter"
	"slices"

	"github.com/lockstep/lockstep/internal/system/mem"
	"github.com/lockstep/lockstep/sim"
)

// deletion stands for a delete-min among the operations of a recording, where any other value is
// a time to insert. No event has a negative time.
const deletion = -1

// A laneRecording is the recording of one lane.
type laneRecording struct {
	filling    []float64 // the times in the queue when the recording begins, in the order of insertion
	operations []float64 // each is a time to insert, or the constant deletion
	events     int       // the events that have run during the recording

	maxPending int     // the maximum number of pending events, from time 0 on
	truncated  bool    // the recording has stopped before the replication ended
	nextTime   float64 // if truncated, the time of the first event that is not recorded
}

// recordLane consumes one replication's operations. It skips the warm-up, which lasts until the
// time warmup or for maxWarmupFactor*maxEvents events, and then records until maxEvents
// events have run or the replication ends.
func recordLane(operations iter.Seq2[sim.Operation, error], warmup float64, maxEvents int) (laneRecording, error) {
	r, skipped := new(recorder), 0
	for op, err := range operations {
		if err != nil {
			return laneRecording{}, err
		}
		switch {
		case op.Action != sim.Ran: // only an event that runs can begin or end the recording
		case r.events == maxEvents:
			r.truncated, r.nextTime = true, op.Time
			r.retimeCancelled()
			return r.laneRecording, nil
		case r.events > 0: // the recording has begun
			r.events++
		case op.Time < warmup && skipped < maxWarmupFactor*maxEvents:
			skipped++
		default: // the first event to record
			r.endWarmup()
			r.events++
		}
		if err := r.translate(op); err != nil {
			return laneRecording{}, err
		}
	}
	if r.events == 0 {
		r.endWarmup()
	}
	r.retimeCancelled()
	return r.laneRecording, nil
}

// A recorder turns a model's operations into those of a queue that cannot cancel. A cancelled
// event is recorded as if it had been scheduled for the time of its cancellation, and is deleted
// then. So the queue is always as long as the model's event list.
type recorder struct {
	laneRecording
	pending    int            // the number of events in the queue
	now        float64        // the time of the last deletion
	deletedNow int            // the number of deletions at that time
	cancels    []cancellation // the cancellations that retimeCancelled has yet to apply
}

// A cancellation records a cancelled event whose insertion still carries the time for which it
// was scheduled.
type cancellation struct {
	operation      int     // the index of its deletion in operations
	scheduled, now float64 // the time for which the event was scheduled, and that of the cancellation
}

// translate records the queue operation that corresponds to the model's operation op.
func (r *recorder) translate(op sim.Operation) error {
	if op.Action == sim.Scheduled {
		r.pending++
		r.maxPending = max(r.maxPending, r.pending)
		return r.add(op.Time)
	}
	r.pending--
	if op.Action == sim.Ran {
		return r.addDeletion(op.Time)
	}
	r.cancels = append(r.cancels, cancellation{len(r.operations), op.Time, r.now})
	return r.addDeletion(r.now)
}

// retimeCancelled changes the inserted time of each cancelled event to the time of its
// cancellation, and empties r.cancels. If several earlier insertions have the event's time, it changes
// the last of them, because events with equal times are deleted in the order of insertion.
func (r *recorder) retimeCancelled() {
	// The operations are walked backwards. unmatched holds the cancellations whose insertions have
	// not been reached yet: it maps a scheduled time to the times at which such events were cancelled.
	unmatched := map[float64][]float64{}
	match := func(time *float64) {
		scheduled := *time
		cancelTimes := unmatched[scheduled]
		if len(cancelTimes) == 0 {
			return
		}
		last := len(cancelTimes) - 1
		*time, unmatched[scheduled] = cancelTimes[last], cancelTimes[:last]
		if last == 0 {
			delete(unmatched, scheduled)
		}
	}
	for i := range slices.Backward(r.operations) {
		if last := len(r.cancels) - 1; last >= 0 && r.cancels[last].operation == i {
			c := r.cancels[last]
			unmatched[c.scheduled], r.cancels = append(unmatched[c.scheduled], c.now), r.cancels[:last]
		}
		match(&r.operations[i])
	}
	for i := range slices.Backward(r.filling) {
		match(&r.filling[i])
	}
}

// addDeletion records a deletion at the given time.
func (r *recorder) addDeletion(time float64) error {
	if time > r.now {
		r.now, r.deletedNow = time, 0
	}
	r.deletedNow++
	return r.add(deletion)
}

// add appends an operation. It fails if growing the slice would run out of memory.
func (r *recorder) add(operation float64) error {
	if n := len(r.operations); n == cap(r.operations) {
		if err := mem.Check(2 * 8 * uint64(n)); err != nil {
			return tooLarge(err)
		}
	}
	r.operations = append(r.operations, operation)
	return nil
}

func tooLarge(cause error) error {
	return fmt.Errorf("pilot: the trace does not fit: %w; record fewer events, or fewer lanes", cause)
}

// endWarmup replaces the operations so far by the filling, which is the events that they leave
// in the queue. The deletions have removed every event before r.now, and the first r.deletedNow
// of the events at r.now.
func (r *recorder) endWarmup() {
	r.retimeCancelled()
	times := slices.DeleteFunc(r.operations, func(op float64) bool { return op == deletion || op < r.now })
	toSkip := r.deletedNow
	for _, time := range times {
		if time == r.now && toSkip > 0 {
			toSkip--
		} else {
			r.filling = append(r.filling, time)
		}
	}
	r.operations = nil
}
