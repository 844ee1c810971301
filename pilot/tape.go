package pilot

import (
	"fmt"
	"iter"
	"slices"

	"github.com/lockstep/lockstep/internal/system/mem"
	"github.com/lockstep/lockstep/sim"
)

// deletion stands in a tape for a delete-min. No event has a negative time.
const deletion = -1

// A tape is the recording of one lane.
type tape struct {
	filling    []float64 // the times that are in the queue when it begins, oldest first
	operations []float64 // each is the time to insert, or deletion
	events     int       // that have run in it

	mostLive int     // pending events, from time 0 on
	cut      bool    // the replication had not ended
	clock    float64 // if it is cut, the time of the event that was next
}

func record(operations iter.Seq2[sim.Operation, error], warmup float64, events int) (tape, error) {
	r, skipped := new(recorder), 0
	for op, err := range operations {
		if err != nil {
			return tape{}, err
		}
		switch {
		case op.Action != sim.Ran:
		case r.events == events:
			r.cut, r.clock = true, op.Time
			r.retime()
			return r.tape, nil
		case r.events > 0:
			r.events++
		case op.Time < warmup && skipped < longestWarmup*events:
			skipped++
		default:
			r.begin()
			r.events++
		}
		if err := r.note(op); err != nil {
			return tape{}, err
		}
	}
	if r.events == 0 {
		r.begin()
	}
	r.retime()
	return r.tape, nil
}

// A recorder turns a model's operations into those of a queue that cannot cancel. An
// event that is cancelled is inserted with the time at which that happens, and deleted
// then. So the queue is always as long as the model's event list.
type recorder struct {
	tape
	live       int
	now        float64 // the time of the last deletion
	deletedNow int     // how many have had that time
	cancels    []cancel
}

// A cancel is one whose insertion still has the time for which it was scheduled.
type cancel struct {
	operation      int // its deletion
	scheduled, now float64
}

func (r *recorder) note(op sim.Operation) error {
	if op.Action == sim.Scheduled {
		r.live++
		r.mostLive = max(r.mostLive, r.live)
		return r.add(op.Time)
	}
	if r.live--; op.Action == sim.Ran {
		return r.delete(op.Time)
	}
	r.cancels = append(r.cancels, cancel{len(r.operations), op.Time, r.now})
	return r.delete(r.now)
}

// retime gives the cancelled events their times. Of the insertions with a cancel's time,
// it takes the last, as equal times leave in the order they came.
func (r *recorder) retime() {
	sought := map[float64][]float64{} // by the scheduled time
	claim := func(time *float64) {
		if nows := sought[*time]; len(nows) > 0 {
			scheduled, last := *time, len(nows)-1
			if *time, sought[scheduled] = nows[last], nows[:last]; last == 0 {
				delete(sought, scheduled)
			}
		}
	}
	for i := range slices.Backward(r.operations) {
		if last := len(r.cancels) - 1; last >= 0 && r.cancels[last].operation == i {
			c := r.cancels[last]
			sought[c.scheduled], r.cancels = append(sought[c.scheduled], c.now), r.cancels[:last]
		}
		claim(&r.operations[i])
	}
	for i := range slices.Backward(r.filling) {
		claim(&r.filling[i])
	}
}

func (r *recorder) delete(time float64) error {
	if time > r.now {
		r.now, r.deletedNow = time, 0
	}
	r.deletedNow++
	return r.add(deletion)
}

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

// begin replaces the operations so far by the filling that they leave. The deletions
// have taken all events before the clock, and the oldest of those at it.
func (r *recorder) begin() {
	r.retime()
	times := slices.DeleteFunc(r.operations, func(op float64) bool { return op == deletion || op < r.now })
	gone := r.deletedNow
	for _, time := range times {
		if time == r.now && gone > 0 {
			gone--
		} else {
			r.filling = append(r.filling, time)
		}
	}
	r.operations = nil
}
