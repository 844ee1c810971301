// Package cpufeat stands in for the real one.
package cpufeat

import "os"

// emulated is not inherited by child processes, just as they escape an emulator.
var emulated = os.Getenv("EMULATED") != "" && os.Unsetenv("EMULATED") == nil

func Available() []string {
	if emulated {
		return []string{"emulated"}
	}
	return []string{"native"}
}
