//go:build !linux && !darwin && !windows

package mem

// available returns the maximum headroom, because this package cannot query this operating system.
func available(heapSize) headroom { return headroom{addressable, addressable} }
