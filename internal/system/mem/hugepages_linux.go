package mem

import (
	"os"
	"slices"
	"strings"
	"sync"
	"unsafe"

	"golang.org/x/sys/unix"
)

// hugePage is the size of a huge page on a machine whose small pages are 4 KiB.
const hugePage = 2 << 20

// hugePagesNeedAdvice reports whether Linux gives transparent huge pages only after madvise. In its other
// modes there is nothing to do.
var hugePagesNeedAdvice = sync.OnceValue(func() bool {
	mode, _ := os.ReadFile("/sys/kernel/mm/transparent_hugepage/enabled")
	return strings.Contains(string(mode), "[madvise]")
})

// PreferHugePages asks Linux to back words with huge pages, wherever a whole aligned huge page fits. The words
// must be zero, and the caller should be going to write them all. If Linux is older than 5.14 or has no huge
// pages to give, or GODEBUG turns them off for Go's heap, the words get small pages.
//
// A fault on a huge page can take milliseconds, and a garbage collection would keep the world stopped
// meanwhile, so the pages are faulted in by a system call. The range is then marked MADV_NOHUGEPAGE, which
// keeps the pages that it has, because Go will later reuse this memory for other objects.
func PreferHugePages(words []uint64) {
	if len(words) < hugePage/8 || !hugePagesNeedAdvice() || strings.Contains(os.Getenv("GODEBUG"), "disablethp=1") {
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
