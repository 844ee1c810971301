package mem

import (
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
	if err := Check(2 * unchecked); err != nil {
		t.Error(err)
	}
	if err := Check(1 << 50); err == nil || !strings.HasPrefix(err.Error(), "1048576.0 GiB of memory is needed and ") {
		t.Errorf("got the error %v", err)
	}
}
