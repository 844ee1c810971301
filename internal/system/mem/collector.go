package mem

import (
	"os"
	"runtime/debug"
)

// These say whether tuneCollector sets Go's memory limit and its GC percentage. mutex guards them.
var setsLimit, setsPercent bool

// TuneCollector makes Go's garbage collector, from now on, run before garbage can use up the memory that the
// process may have. It is only for commands: a library must leave the collector's settings to its program.
// GOMEMLIMIT and GOGC override it.
func TuneCollector() {
	mutex.Lock()
	defer mutex.Unlock()
	setsLimit, setsPercent = os.Getenv("GOMEMLIMIT") == "", os.Getenv("GOGC") == ""
	tuneCollector(takeSnapshot(readHeap()))
}

// tuneCollector adjusts the collector to s. It is called for each new snapshot, because new threads and other
// processes change the headroom.
func tuneCollector(s snapshot) {
	if setsLimit {
		debug.SetMemoryLimit(int64(max(subOrZero(s.ceiling(), 2*s.reserve()), queryStep)))
	}
	// A large heap must not double between collections, even under a limit that the process cannot
	// see. Such a heap is mostly numbers, which are not scanned, so collecting it more often is cheap.
	// The percentage aims at a fixed amount of garbage between collections.
	const garbage, minPercent = 64 * mebibyte, 15
	if setsPercent {
		debug.SetGCPercent(int(min(max(100*garbage/s.heap.resident, minPercent), 100)))
	}
}
