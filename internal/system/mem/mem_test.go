package mem

import (
	"errors"
	"math"
	"runtime/debug"
	"strings"
	"testing"
	"unsafe"
)

func TestWordsStartOnALine(t *testing.T) {
	for n := 1; n < 300; n++ {
		if w := Words(n); len(w) != n || uintptr(unsafe.Pointer(&w[0]))%64 != 0 {
			t.Errorf("Words(%d) gave %d words at %p", n, len(w), w)
		}
	}
}

func TestCheck(t *testing.T) {
	if err := Check(2 * queryStep); err != nil {
		t.Error(err)
	}
	if err := Check(1 << 50); !errors.Is(err, ErrNoRoom) || !strings.HasPrefix(err.Error(), "1048576.0 GiB of memory is needed and ") {
		t.Errorf("got the error %v", err)
	}
}

func TestIdlePagesCountOnlyForManySmallAllocations(t *testing.T) {
	const gibibyte = 1 << 30
	full := snapshot{heapSize{resident: gibibyte, mapped: gibibyte}, headroom{resident: addressable, mapped: 16 * mebibyte}}
	collected := full
	collected.heap.resident, collected.heap.idle = gibibyte/8, gibibyte/8*7
	if full.roomForOne() != 0 || full.roomForMany() != 0 {
		t.Errorf("a full heap has room for %d and %d bytes", full.roomForOne(), full.roomForMany())
	}
	if one, many := collected.roomForOne(), collected.roomForMany(); one == 0 || one > collected.free.mapped || many < gibibyte/4 {
		t.Errorf("a collected heap has room for %d and %d bytes", one, many)
	}
}

func TestTuneCollectorSetsTheMemoryLimit(t *testing.T) {
	t.Setenv("GOMEMLIMIT", "")
	t.Setenv("GOGC", "100")
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(math.MaxInt64))
	defer func() { setsLimit = false }()
	TuneCollector()
	if limit := debug.SetMemoryLimit(-1); limit < queryStep || limit > addressable {
		t.Errorf("the limit is %d", limit)
	}
}
