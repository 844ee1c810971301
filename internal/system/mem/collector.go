package mem

import (
	"os"
	"runtime/debug"
)

var setsLimit, setsPercent bool // guarded by mutex

// TuneCollector makes Go collect its garbage before that can fill what the process may have, from now
// on. It is for a command: a library must leave the collector to its program. GOMEMLIMIT and GOGC overrule it.
func TuneCollector() {
	mutex.Lock()
	defer mutex.Unlock()
	setsLimit, setsPercent = os.Getenv("GOMEMLIMIT") == "", os.Getenv("GOGC") == ""
	tuneCollector(readState())
}

// tuneCollector follows the room as it changes: new threads take some, and so do other processes.
func tuneCollector(s state) {
	if setsLimit {
		debug.SetMemoryLimit(int64(max(minus(s.ceiling(), 2*s.reserve()), step)))
	}
	// A large heap must not double between collections, even under a limit that the process cannot
	// see. Such a heap is mostly numbers, which are not scanned, so collecting it more often is cheap.
	const garbage, leastPercent = 64 * mebibyte, 15
	if setsPercent {
		debug.SetGCPercent(int(min(max(100*garbage/s.heap.resident, leastPercent), 100)))
	}
}
