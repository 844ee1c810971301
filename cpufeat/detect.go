package cpufeat

import (
	"runtime"
	"strings"

	"golang.org/x/sys/cpu"
)

type feature struct {
	name    string
	present bool
}

// requirements returns the architecture and the features that an ISA's kernels use.
// Package cpu reports a vector extension only if the operating system saves
// its registers.
func (isa ISA) requirements() (arch string, features []feature) {
	avx2 := []feature{{"AVX2", cpu.X86.HasAVX2}, {"FMA", cpu.X86.HasFMA}, {"BMI1", cpu.X86.HasBMI1}, {"BMI2", cpu.X86.HasBMI2}}
	switch isa {
	case NEON:
		return "arm64", nil // Go itself requires NEON on arm64
	case AVX2:
		return "amd64", avx2
	case AVX512:
		return "amd64", append(avx2,
			feature{"AVX-512F", cpu.X86.HasAVX512F},
			feature{"AVX-512DQ", cpu.X86.HasAVX512DQ},
			feature{"AVX-512VL", cpu.X86.HasAVX512VL})
	default:
		return "", nil
	}
}

// Obstacle returns the reason why the ISA cannot run here, or "" if it can.
func (isa ISA) Obstacle() string {
	arch, features := isa.requirements()
	switch {
	case isa == Go:
		return ""
	case arch == "":
		return "there is no such instruction set"
	case arch != runtime.GOARCH:
		return "it needs " + arch + " and this program is built for " + runtime.GOARCH
	case pureGo:
		return "this program is built with the purego tag"
	}
	var missing []string
	for _, f := range features {
		if !f.present {
			missing = append(missing, f.name)
		}
	}
	if len(missing) == 0 {
		return ""
	}
	return "this CPU or its operating system lacks " + strings.Join(missing, ", ")
}
