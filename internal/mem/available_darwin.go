package mem

import "golang.org/x/sys/unix"

// available returns the size of the machine's memory. macOS compresses and
// swaps on demand, so what is free now says little.
func available() uint64 {
	total, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		return addressable
	}
	return total
}
