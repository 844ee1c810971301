package process

import (
	"fmt"

	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
	"github.com/lockstep/lockstep/internal/kernel/procrt"
)

// An ID identifies a process within its replication. No ID is used twice. The zero ID is that of no process, and
// counts as one that has ended.
type ID struct {
	bits int64 // the process's number, which counts from 1, and below it the slot
}

func (id ID) slot() int     { return int(id.bits & (1<<slotBits - 1)) }
func (id ID) number() int64 { return id.bits >> slotBits }

// A table has a slot for each process that exists: a link, a record, and in generated code a frame. A slot is reused
// when its process has ended. Slot 0 stays unused, so that 0 can mean none.
type table struct {
	next      procrt.Table[continuation] // the process behind it in a waitList or a waitQueue, or the next free slot
	records   procrt.Table[record]
	frames    intrinsic.Frames[procrt.Table[int]]
	numSlots  int // the highest slot that has been used
	firstFree int
	arrivals  int64 // how often a process has been added to a heap
}

// A record is what others need to know about a process. Each field is kept only if the model uses a
// feature that reads it. Records move when the table grows, so no pointer to one may be kept during a wait.
type record struct {
	// These are its place in a waitList or a waitQueue.
	previous, firstChild continuation
	priority             float64
	arrival              int64
	dismissed            bool // a Signal has taken it out of line while an interrupt was waking it

	id         ID
	waiting    continuation // its own while it waits and has not been woken, and otherwise 0
	interrupts list         // those that it has yet to receive
	joining    list         // the processes for whose end it waits
	joiners    list         // the processes that wait for its end
}

func (t *table) record(c continuation) *record { return &t.records[c.slot()] }

// allocate returns the slot and the ID of a new process.
func (s *scheduler) allocate() (slot int, id ID) {
	if slot = s.firstFree; slot != 0 {
		s.firstFree = int(s.next[slot])
	} else {
		slot = s.addSlot()
	}
	s.Started++
	s.Live++
	id = ID{s.Started<<slotBits | int64(slot)}
	if intrinsic.Uses(recordedIDs) {
		s.records[slot] = record{id: id}
	}
	return slot, id
}

func (s *scheduler) addSlot() (slot int) {
	const minSlots = 16
	if s.numSlots >= s.MaxLive() {
		panic(fmt.Sprintf("process: over %d processes exist at once; see whether they multiply without bound, or raise Options.Limit", s.MaxLive()))
	}
	s.numSlots++
	slot = s.numSlots
	if intrinsic.Seldom(slot >= len(s.next)) {
		length := max(2*len(s.next), minSlots)
		intrinsic.Grow((*[]continuation)(&s.next), length)
		intrinsic.Grow((*[]record)(&s.records), length)
		intrinsic.Grow((*[]int)(&s.frames.BySlot), length*intrinsic.FrameWords())
	}
	if !intrinsic.OutsideKernel() {
		s.frames.BySlot[slot*intrinsic.FrameWords()] = 0 // an earlier replication's frame must not pass for one of this
	}
	return slot
}

func (s *scheduler) free(slot int) {
	if intrinsic.Uses(recordedIDs) {
		s.records[slot].id = ID{}
	}
	s.next[slot], s.firstFree = continuation(s.firstFree), slot
	s.Live--
}

// isAlive reports whether the process with an ID has been started and has not ended.
func (t *table) isAlive(id ID) bool {
	return uint(id.slot()-1) < uint(t.numSlots) && t.records[id.slot()].id == id
}
