package mem

import (
	"errors"
	"fmt"
	"math"
	"runtime/debug"
	"runtime/metrics"
	"sync"
	"sync/atomic"
)

// ErrNoRoom matches every error of this package.
var ErrNoRoom = errors.New("out of memory")

type shortage struct{ needed, available uint64 }

func (s shortage) Is(target error) bool { return target == ErrNoRoom }

func (s shortage) Error() string {
	if s.needed < mebibyte {
		return "the process has used all the memory that it can get"
	}
	return fmt.Sprintf("%s of memory is needed and %s is available", size(s.needed+mebibyte-1), size(s.available))
}

const mebibyte = 1 << 20

func size(bytes uint64) string {
	if bytes < 1<<30 {
		return fmt.Sprintf("%d MiB", bytes>>20)
	}
	return fmt.Sprintf("%.1f GiB", float64(bytes)/(1<<30))
}

// addressable bounds one allocation where the system cannot tell: a gibibyte on
// a 32-bit machine, a tebibyte on a 64-bit one.
const addressable = min(1<<40, math.MaxInt/2+1)

// free is how many more bytes the system lets this process have.
type free struct {
	resident uint64 // that it can write to
	mapped   uint64 // that it can map; Go never unmaps its heap
}

// A heap is the size of what Go's run time has from the system.
type heap struct {
	resident, mapped uint64
	idle             uint64 // mapped, and free for new objects
}

func readHeap() heap {
	samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}, {Name: "/memory/classes/heap/free:bytes"}}
	metrics.Read(samples)
	total, released := samples[0].Value.Uint64(), samples[1].Value.Uint64()
	return heap{total - released, total, released + samples[2].Value.Uint64()}
}

// A state is what the process has, and what more it can get.
type state struct {
	heap heap
	free free
}

// leastHeap is a size that no limit is expected to deny. Go could hardly start under one that did.
const leastHeap = 24 * mebibyte

func readState() state {
	f := available()
	// The margins of a limit on mappings are wide, and must not stop a small run that would fit.
	h := readHeap()
	return state{h, free{min(f.resident, addressable), min(max(f.mapped, minus(leastHeap, h.resident)), addressable)}}
}

// ceiling returns the size that the heap can reach.
func (s state) ceiling() uint64 {
	return min(s.heap.resident+s.free.resident, s.heap.mapped+s.free.mapped)
}

// reserve is kept for Go's own records, for allocations that are not checked, and to end cleanly.
func (s state) reserve() uint64 { return 4*mebibyte + s.ceiling()/32 }

// forOne returns the most that one allocation may have. It cannot count on idle
// pages, which may be scattered. They do count towards the reserve, which is for small objects.
func (s state) forOne() uint64 {
	return minus(min(s.free.resident, s.free.mapped+min(s.heap.idle/2, s.reserve()*3/4)), s.reserve())
}

// forMany returns the most that many allocations may have together. It leaves a second reserve for garbage.
func (s state) forMany() uint64 {
	return minus(min(s.free.resident, s.free.mapped+s.heap.idle/2), 2*s.reserve())
}

func minus(a, b uint64) uint64 { return a - min(a, b) }

// Asking the system takes a thousand times as long as a small allocation. So small
// requests are added up, and the system is asked only once the heap has grown by a step.
const step = 16 * mebibyte

var (
	requested atomic.Uint64 // since the last check that has passed

	mutex   sync.Mutex
	asked   heap          // the heap when the system was last asked
	allowed uint64 = step // how much it may grow before the system is asked again
)

// IsSmall reports whether a plan for so many bytes is not worth asking the system about.
func IsSmall(bytes uint64) bool { return bytes < step/2 }

// Check returns an error unless one allocation of so many bytes can be made.
func Check(bytes uint64) error { return Allocate(bytes, func() {}) }

// Allocate is [Check], and calls allocate unless that fails. It is for goroutines that grow at the same
// time: the next one is checked only when this allocation shows in the heap.
func Allocate(bytes uint64, allocate func()) error {
	if bytes < mebibyte && requested.Add(bytes) < mebibyte {
		allocate()
		return nil
	}
	mutex.Lock()
	defer mutex.Unlock()
	err := check(bytes)
	if err == nil {
		allocate()
	}
	return err
}

// CheckHeap returns an error if the heap has grown into the reserve.
func CheckHeap() error {
	mutex.Lock()
	defer mutex.Unlock()
	return check(0)
}

func check(bytes uint64) error {
	now := readHeap()
	if grown := max(minus(now.resident, asked.resident), minus(now.mapped, asked.mapped)); bytes >= minus(allowed, grown) {
		if room := ask(bytes, state.forOne); bytes >= room {
			return shortage{bytes, room}
		}
	}
	requested.Store(0)
	return nil
}

// CheckAll is [Check] for many allocations that have so many bytes together.
func CheckAll(bytes uint64) error {
	_, err := Fit(bytes, bytes)
	return err
}

// Fit returns how many bytes there is room for, from least to most, or an error if that is
// less than least. It is for a plan of many allocations, which should each be checked too.
func Fit(least, most uint64) (uint64, error) {
	if IsSmall(most) {
		return most, nil
	}
	mutex.Lock()
	defer mutex.Unlock()
	room := ask(most, state.forMany)
	if room < least {
		return 0, shortage{least, room}
	}
	return min(most, room), nil
}

// ask returns the room by some measure. If that is too little, it collects the garbage first.
func ask(bytes uint64, room func(state) uint64) uint64 {
	s := readState()
	if bytes >= room(s) && bytes <= s.ceiling() {
		debug.FreeOSMemory()
		s = readState()
	}
	asked, allowed = s.heap, min(s.forOne()/2, step)
	tuneCollector(s)
	return room(s)
}
