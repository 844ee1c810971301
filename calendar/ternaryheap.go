package calendar

import "github.com/lockstep/lockstep/internal/queue/adapter"

// A ternaryHeap is Johnson's implicit d-heap with d = 3: an array in which the children of entry i
// are entries 3i+1 to 3i+3, and no entry comes before its parent. Both operations take O(log n).
type ternaryHeap struct {
	entries []heapEntry
	length  int
	nextSeq uint64 // the sequence number of the next insertion
}

type heapEntry struct {
	time float64
	seq  uint64 // orders equal times
	id   uint32
}

func (e *heapEntry) before(f *heapEntry) bool {
	return e.time < f.time || e.time == f.time && e.seq < f.seq
}

func (h *ternaryHeap) Grow(capacity int) { h.entries = adapter.Grown(h.entries, capacity) }

func (h *ternaryHeap) Reset() { h.length = 0 }

// Insert moves a hole, a vacant entry, up from the end. The new event loses every tie, so comparing
// times is enough.
func (h *ternaryHeap) Insert(time float64, id uint32) {
	hole := h.length
	for hole > 0 {
		parent := (hole - 1) / 3
		if h.entries[parent].time <= time {
			break
		}
		h.entries[hole], hole = h.entries[parent], parent
	}
	h.entries[hole] = heapEntry{time, h.nextSeq, id}
	h.length++
	h.nextSeq++
}

func (h *ternaryHeap) Min() (time float64, id uint32) { return h.entries[0].time, h.entries[0].id }

// DeleteMin moves a hole down from the root, until the last entry fits there.
func (h *ternaryHeap) DeleteMin() (time float64, id uint32) {
	time, id = h.Min()
	h.length--
	entries, last, hole := h.entries, h.entries[h.length], 0
	for first := 1; first < h.length; first = 3*hole + 1 {
		earliest := first
		for child := first + 1; child < min(first+3, h.length); child++ {
			if entries[child].before(&entries[earliest]) {
				earliest = child
			}
		}
		if last.before(&entries[earliest]) {
			break
		}
		entries[hole], hole = entries[earliest], earliest
	}
	entries[hole] = last
	return time, id
}
