package main

import (
	"cmp"
	"fmt"
	"runtime"

	"github.com/klauspost/cpuid/v2"

	"github.com/lockstep/lockstep/cpufeat"
)

// A machine describes the computer and the Go release on which the measurements are taken.
type machine struct {
	CPU, Go string
	Cores   int           // GOMAXPROCS, which may be fewer than the CPU has
	Cache   int           // bytes in the last-level cache, or 0 if the CPU does not say
	ISAs    []cpufeat.ISA // the ISAs that it can run, the fastest first and pure Go last
}

func thisMachine() machine {
	c := cpuid.CPU
	name := cmp.Or(c.BrandName, "an unnamed CPU")
	if c.Family > 0 { // a virtual machine's brand name may leave out the generation
		name += fmt.Sprintf(" (family %d, model %d)", c.Family, c.Model)
	}
	if c.VM() {
		name += " in a virtual machine"
	}
	return machine{
		CPU: name, Go: runtime.Version() + " on " + runtime.GOOS + "/" + runtime.GOARCH,
		Cores: runtime.GOMAXPROCS(0), Cache: max(0, c.Cache.L2, c.Cache.L3), ISAs: cpufeat.Available(),
	}
}

// vectorISAs returns the machine's ISAs without pure Go.
func (m machine) vectorISAs() []cpufeat.ISA { return m.ISAs[:len(m.ISAs)-1] }

// detailedISAs returns the ISAs on which every queue is timed by size and by width: the
// vector ISAs, or pure Go if the machine has none.
func (m machine) detailedISAs() []cpufeat.ISA { return m.ISAs[:max(1, len(m.ISAs)-1)] }
