package mem

import "golang.org/x/sys/unix"

// available returns the size of the machine's memory minus the heap. macOS compresses and swaps on demand, so
// the amount that is free now says little.
func available(heap heapSize) headroom {
	total, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		return headroom{addressable, addressable}
	}
	return headroom{subOrZero(total, heap.resident), addressable}
}
