package mem

import "golang.org/x/sys/unix"

// available goes by the size of the machine's memory. macOS compresses and
// swaps on demand, so what is free now says little.
func available() free {
	total, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		return free{addressable, addressable}
	}
	return free{minus(total, readHeap().resident), addressable}
}
