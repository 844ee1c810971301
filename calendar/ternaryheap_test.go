package calendar

import (
	"fmt"
	"testing"
)

func TestTernaryHeapInvariant(t *testing.T) {
	checkInvariant(t, func(h *ternaryHeap, length int) error {
		if h.length != length {
			return fmt.Errorf("the length is %d", h.length)
		}
		for i := 1; i < length; i++ {
			if parent, child := &h.entries[(i-1)/3], &h.entries[i]; !parent.before(child) {
				return fmt.Errorf("entry %d, %v, is not after its parent, %v", i, *child, *parent)
			}
		}
		return nil
	})
}
