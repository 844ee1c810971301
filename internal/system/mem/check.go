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

// ErrNoRoom matches, with errors.Is, every error that this package returns.
var ErrNoRoom = errors.New("out of memory")

// A shortageError says how many bytes were needed and how many are available.
type shortageError struct{ needed, available uint64 }

func (s shortageError) Is(target error) bool { return target == ErrNoRoom }

func (s shortageError) Error() string {
	if s.needed < mebibyte {
		return "the process has used all the memory that it can get"
	}
	return fmt.Sprintf("%s of memory is needed and %s is available", formatSize(s.needed+mebibyte-1), formatSize(s.available))
}

const mebibyte = 1 << 20

func formatSize(bytes uint64) string {
	if bytes < 1<<30 {
		return fmt.Sprintf("%d MiB", bytes>>20)
	}
	return fmt.Sprintf("%.1f GiB", float64(bytes)/(1<<30))
}

// addressable caps the headroom, and stands in for it where the system cannot be asked. It is 1 GiB on a
// 32-bit machine and 1 TiB on a 64-bit one.
const addressable = min(1<<40, math.MaxInt/2+1)

// A headroom says how many more bytes the operating system lets this process have.
type headroom struct {
	resident uint64 // bytes that it can write to
	mapped   uint64 // bytes that it can map; Go never unmaps its heap
}

// A heapSize says how many bytes Go's run time has obtained from the operating system.
type heapSize struct {
	resident, mapped uint64
	idle             uint64 // mapped, and free for new objects
}

func readHeap() heapSize {
	samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}, {Name: "/memory/classes/heap/free:bytes"}}
	metrics.Read(samples)
	total, released := samples[0].Value.Uint64(), samples[1].Value.Uint64()
	return heapSize{total - released, total, released + samples[2].Value.Uint64()}
}

// A snapshot records how much memory the process has, and how much more it can get.
type snapshot struct {
	heap heapSize
	free headroom
}

// minHeap is a heap size that every limit is assumed to allow. Go could hardly start under a lower limit.
const minHeap = 24 * mebibyte

// takeSnapshot asks the operating system for the headroom. h is the current size of the heap.
func takeSnapshot(h heapSize) snapshot {
	f := available(h)
	// The wide margins that available subtracts from a limit on mappings must not stop a small run.
	return snapshot{h, headroom{min(f.resident, addressable), min(max(f.mapped, subOrZero(minHeap, h.resident)), addressable)}}
}

// ceiling returns the size that the heap can reach.
func (s snapshot) ceiling() uint64 {
	return min(s.heap.resident+s.free.resident, s.heap.mapped+s.free.mapped)
}

// reserve returns the number of bytes to keep free for Go's own bookkeeping, for allocations that are not
// checked, and for a clean exit.
func (s snapshot) reserve() uint64 { return 4*mebibyte + s.ceiling()/32 }

// roomForOne returns the maximum size of a single allocation. Such an allocation cannot use idle pages, which
// may be scattered. They do count towards the reserve, which is for small objects.
func (s snapshot) roomForOne() uint64 {
	return subOrZero(min(s.free.resident, s.free.mapped+min(s.heap.idle/2, s.reserve()*3/4)), s.reserve())
}

// roomForMany returns the maximum total size of many allocations. It leaves a second reserve for garbage.
func (s snapshot) roomForMany() uint64 {
	return subOrZero(min(s.free.resident, s.free.mapped+s.heap.idle/2), 2*s.reserve())
}

func subOrZero(a, b uint64) uint64 { return a - min(a, b) }

// queryStep is the heap's maximum growth between two queries of the operating system. A query takes a
// thousand times as long as a small allocation, so there are two cheaper tests before it. Small requests are
// only added up until they reach a mebibyte. Then the heap's size is read, and the system is queried only if
// the heap has grown enough.
const queryStep = 16 * mebibyte

var (
	uncheckedBytes atomic.Uint64 // requested since the last check that passed

	mutex            sync.Mutex
	heapAtQuery      heapSize             // the heap when the system was last queried
	growthUntilQuery uint64   = queryStep // how much the heap may grow from there before the next query
)

// IsSmall reports whether a plan to allocate the given number of bytes is too small to be worth a query of the
// operating system.
func IsSmall(bytes uint64) bool { return bytes < queryStep/2 }

// Check returns an error unless there is room for one allocation of the given number of bytes. It sets no memory
// aside, and most small requests pass without a test (see queryStep). Like every check here, it may run a
// garbage collection before it answers.
func Check(bytes uint64) error { return Allocate(bytes, func() {}) }

// Allocate does the same check as [Check], and calls allocate if it passes. It is for goroutines that allocate
// concurrently: except for a small request, it holds a lock, so the next request is checked only once this
// allocation shows in the heap.
func Allocate(bytes uint64, allocate func()) error {
	if bytes < mebibyte && uncheckedBytes.Add(bytes) < mebibyte {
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

// CheckHeap returns an error if the heap has grown into the reserve. It asks the system only if the heap has
// grown enough since the last query.
func CheckHeap() error {
	mutex.Lock()
	defer mutex.Unlock()
	return check(0)
}

// check is Check without the shortcut for small requests. The caller holds mutex.
func check(bytes uint64) error {
	now := readHeap()
	if grown := max(subOrZero(now.resident, heapAtQuery.resident), subOrZero(now.mapped, heapAtQuery.mapped)); bytes >= subOrZero(growthUntilQuery, grown) {
		if room := querySystem(now, bytes, snapshot.roomForOne); bytes >= room {
			return shortageError{bytes, room}
		}
	}
	uncheckedBytes.Store(0)
	return nil
}

// CheckAll is [Check] for many allocations whose total size is the given number of bytes.
func CheckAll(bytes uint64) error {
	_, err := Fit(bytes, bytes)
	return err
}

// Fit returns how many bytes there is room for, up to maxBytes, or an error if that is less than minBytes. It
// is for planning many allocations, each of which should still be checked. If maxBytes [IsSmall], it is
// granted without a test.
func Fit(minBytes, maxBytes uint64) (uint64, error) {
	if IsSmall(maxBytes) {
		return maxBytes, nil
	}
	mutex.Lock()
	defer mutex.Unlock()
	room := querySystem(readHeap(), maxBytes, snapshot.roomForMany)
	if room < minBytes {
		return 0, shortageError{minBytes, room}
	}
	return min(maxBytes, room), nil
}

// querySystem takes a snapshot s and returns room(s). If that is not enough for bytes, but a collection could
// help, it collects the garbage and tries again. It also sets when the next query is due, and tunes the
// collector. heap is the current size of the heap. The caller holds mutex.
func querySystem(heap heapSize, bytes uint64, room func(snapshot) uint64) uint64 {
	s := takeSnapshot(heap)
	if bytes >= room(s) && bytes <= s.ceiling() {
		debug.FreeOSMemory()
		s = takeSnapshot(readHeap())
	}
	heapAtQuery, growthUntilQuery = s.heap, min(s.roomForOne()/2, queryStep)
	tuneCollector(s)
	return room(s)
}
