//go:build !linux

package mem

// PreferHugePages does nothing, as only Linux gives them for the asking.
func PreferHugePages([]uint64) {}
