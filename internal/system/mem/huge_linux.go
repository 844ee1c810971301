package mem

import (
	"os"
	"slices"
	"strings"
	"sync"
	"unsafe"

	"golang.org/x/sys/unix"
)

// hugePage is the size of one where small pages have 4 KiB.
const hugePage = 2 << 20

// onRequest reports whether Linux gives huge pages only to those who ask. In its other
// modes there is nothing to do.
var onRequest = sync.OnceValue(func() bool {
	mode, _ := os.ReadFile("/sys/kernel/mm/transparent_hugepage/enabled")
	return strings.Contains(string(mode), "[madvise]")
})

// PreferHugePages puts huge pages under those of some zero words that fill them. It is for
// words that will all be written. Where the system has none to give, or GODEBUG turns them
// off for Go's heap, the words get small ones.
//
// A fault on a huge page can take milliseconds, and a collection would keep the world
// stopped meanwhile. So a system call takes the faults, and the advice is then withdrawn,
// as Go will one day put other things here.
func PreferHugePages(words []uint64) {
	if len(words) < hugePage/8 || !onRequest() || strings.Contains(os.Getenv("GODEBUG"), "disablethp=1") {
		return
	}
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(&words[0])), 8*len(words))
	bytes = bytes[-uintptr(unsafe.Pointer(&bytes[0]))%hugePage:]
	bytes = bytes[:len(bytes)/hugePage*hugePage]

	// All of this is advice, and the words are zero whatever fails.
	_ = unix.Madvise(bytes, unix.MADV_HUGEPAGE)
	for page := range slices.Chunk(bytes, hugePage) {
		_ = unix.Madvise(page, unix.MADV_DONTNEED) // Go may have had small pages here
		_ = unix.Madvise(page, unix.MADV_POPULATE_WRITE)
	}
	_ = unix.Madvise(bytes, unix.MADV_NOHUGEPAGE)
}
