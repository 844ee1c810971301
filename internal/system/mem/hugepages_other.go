//go:build !linux

package mem

// PreferHugePages does nothing, because only Linux gives huge pages on request.
func PreferHugePages([]uint64) {}
