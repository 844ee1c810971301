package mem

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"unsafe"

	"golang.org/x/sys/unix"
)

// advised reports whether the mapping around a word has been given MADV_HUGEPAGE.
func advised(t *testing.T, word *uint64) bool {
	text, err := os.ReadFile("/proc/self/smaps")
	if err != nil {
		t.Skip(err)
	}
	address, inside := uintptr(unsafe.Pointer(word)), false
	for line := range strings.Lines(string(text)) {
		var from, to uintptr
		if n, _ := fmt.Sscanf(line, "%x-%x", &from, &to); n == 2 {
			inside = from <= address && address < to
		} else if inside && strings.HasPrefix(line, "VmFlags:") {
			return slices.Contains(strings.Fields(line), "hg")
		}
	}
	return false
}

func TestHugePagesAreAskedFor(t *testing.T) {
	// Go's own heap keeps old advice, so each case has a mapping to itself.
	fresh := func() (bytes []byte, words []uint64) {
		bytes, err := unix.Mmap(-1, 0, 4*hugePage, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_ANON|unix.MAP_PRIVATE)
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = unix.Munmap(bytes) })
		return bytes, unsafe.Slice((*uint64)(unsafe.Pointer(&bytes[0])), len(bytes)/8)
	}
	if bytes, words := fresh(); unix.Madvise(bytes, unix.MADV_HUGEPAGE) != nil || !advised(t, &words[0]) {
		t.Skip("this system takes no such advice")
	}
	for setting, want := range map[string]bool{"": true, "disablethp=1": false} {
		t.Setenv("GODEBUG", setting)
		_, words := fresh()
		PreferHugePages(words[1 : len(words)-1])
		if first, middle, last := advised(t, &words[0]), advised(t, &words[len(words)/2]), advised(t, &words[len(words)-1]); first || last || middle != want {
			t.Errorf("GODEBUG=%s: the start, middle and end are advised: %t, %t, %t", setting, first, middle, last)
		}
	}
}
