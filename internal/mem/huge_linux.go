package mem

import (
	"os"
	"strings"
	"unsafe"

	"golang.org/x/sys/unix"
)

// hugePage is the size of one where small pages have 4 KiB.
const hugePage = 2 << 20

// PreferHugePages asks for huge pages under those of some words that fill them. It is for
// words that have yet to be written, and will all be. Where the system has none to give,
// or GODEBUG turns them off for Go's heap, nothing changes.
func PreferHugePages(words []uint64) {
	if len(words) < hugePage/8 || strings.Contains(os.Getenv("GODEBUG"), "disablethp=1") {
		return
	}
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(&words[0])), 8*len(words))
	bytes = bytes[-uintptr(unsafe.Pointer(&bytes[0]))%hugePage:]
	_ = unix.Madvise(bytes[:len(bytes)/hugePage*hugePage], unix.MADV_HUGEPAGE) // it is only advice
}
