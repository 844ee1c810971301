// Package cpufeat stands in for the real one.
package cpufeat

import "os"

// emulated is not inherited by child processes, just as they escape an emulator.
var emulated = os.Getenv("EMULATED") != "" && os.Unsetenv("EMULATED") == nil

type ISA string

func (i ISA) String() string { return string(i) }

func Available() []ISA {
	if emulated {
		return []ISA{"emulated"}
	}
	return []ISA{"native"}
}
