package mem

import (
	"testing"
	"unsafe"

	"golang.org/x/sys/unix"
)

// The system decides whether the pages are really huge. The test checks that they are resident before anything
// touches them, and that the words on either side keep their values.
func TestHugePagesAreFaultedInAdvance(t *testing.T) {
	for setting, want := range map[string]bool{"": true, "disablethp=1": false} {
		t.Setenv("GODEBUG", setting)
		bytes, err := unix.Mmap(-1, 0, 4*hugePage, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_ANON|unix.MAP_PRIVATE)
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = unix.Munmap(bytes) })
		present := func(at int) bool {
			var page byte
			_, _, errno := unix.Syscall(unix.SYS_MINCORE, uintptr(unsafe.Pointer(&bytes[at])), 1, uintptr(unsafe.Pointer(&page)))
			return errno == 0 && page&1 != 0
		}
		_ = unix.Madvise(bytes[:1], unix.MADV_POPULATE_WRITE)
		if !hugePagesNeedAdvice() || !present(0) {
			t.Skip("this system takes no such advice")
		}

		words := unsafe.Slice((*uint64)(unsafe.Pointer(&bytes[0])), len(bytes)/8)
		words[0], words[len(words)-1] = 1, 1
		PreferHugePages(words[1 : len(words)-1])
		if got := present(len(bytes) / 2); got != want || words[0] != 1 || words[len(words)-1] != 1 {
			t.Errorf("GODEBUG=%s: the middle page is resident: %t; the neighbours are %d and %d, want 1", setting, got, words[0], words[len(words)-1])
		}
	}
}
