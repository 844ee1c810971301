//go:build !linux && !darwin && !windows

package mem

// available has no system to ask here.
func available() free { return free{addressable, addressable} }
