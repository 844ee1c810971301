// Package cpufeat decides which instruction set (ISA) Lockstep's kernels use.
//
// The default is the fastest ISA that the CPU and the build support. The
// environment variable LOCKSTEP_ISA (avx512, avx2, neon or go) or a call to
// [Use] overrides it. The build tag purego leaves all assembly out, as does any
// architecture but amd64 and arm64. The choice changes speed, never results.
package cpufeat

import (
	"fmt"
	"slices"
	"strings"
)

// An ISA is an instruction set for which there are kernels.
type ISA uint8

// The instruction sets.
const (
	Go     ISA = iota // plain Go, on any machine
	NEON              // arm64, 2 lanes to a vector
	AVX2              // amd64 with AVX2, FMA, BMI1 and BMI2, 4 lanes
	AVX512            // the same with AVX-512 F, DQ and VL, 8 lanes
)

var names = [...]string{Go: "go", NEON: "neon", AVX2: "avx2", AVX512: "avx512"}

// All returns every ISA, the widest first.
func All() []ISA { return []ISA{AVX512, AVX2, NEON, Go} }

// Available returns the ISAs that can run here, the fastest first.
func Available() []ISA {
	return slices.DeleteFunc(All(), func(isa ISA) bool { return isa.Obstacle() != "" })
}

// Parse returns the ISA with the given name, in any letter case.
func Parse(name string) (ISA, error) {
	for _, isa := range All() {
		if strings.EqualFold(name, isa.String()) {
			return isa, nil
		}
	}
	return Go, fmt.Errorf("unknown instruction set %q; use %s", name, joinNames(All()))
}

// String returns the name that [Parse] reads.
func (isa ISA) String() string {
	if int(isa) >= len(names) {
		return fmt.Sprintf("ISA(%d)", uint8(isa))
	}
	return names[isa]
}

// check returns an error if the ISA cannot run here.
func (isa ISA) check() error {
	if why := isa.Obstacle(); why != "" {
		return fmt.Errorf("%s cannot run: %s; use %s", isa, why, joinNames(Available()))
	}
	return nil
}

// joinNames lists isas for a message, as in "avx2, neon or go".
func joinNames(isas []ISA) string {
	text := make([]string, len(isas))
	for i, isa := range isas {
		text[i] = isa.String()
	}
	if last := len(text) - 1; last > 0 {
		return strings.Join(text[:last], ", ") + " or " + text[last]
	}
	return text[0]
}
