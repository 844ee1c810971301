package codegen

import (
	"fmt"
	"strings"
)

// An Arch is a set of build configurations that use the same forms of a kernel.
type Arch struct {
	Name       string   // the suffix of its files' names; Go builds a file with the suffix amd64 or arm64 only for that GOARCH
	Constraint string   // the //go:build line of its files, which applies in addition to the suffix
	isas       []string // the ISAs that have assembly there, as package cpufeat names them
}

// Archs covers every build configuration exactly once.
var Archs = []Arch{
	{"amd64", "!purego", []string{"AVX512", "AVX2"}},
	{"arm64", "!purego", []string{"NEON"}},
	{"other", "purego || !(amd64 || arm64)", nil},
}

// Dispatch returns the source of each kernel's dispatch function for arch, with the Go declarations
// of its assembly forms. That function calls the form for a given ISA, and resumes it after each
// preemption until it returns for another reason. Only an ISA without assembly runs the counting
// form, if the frame has Counts.
func (u *Unit) Dispatch(arch Arch) string {
	// The arguments are Dialect.Prefix, the kernel's name, the prefix of its frame's type
	// (Dialect.Frame), the prefix of package exit's names (Dialect.Exit), and the statement that
	// calls the right form.
	const function = `func %[1]s%[2]s(isa %[1]scpufeat.ISA, k *%[3]s%[2]s) %[4]sReason {
		for {
			%[5]s
			if k.Exit != %[4]sPreempted {
				return k.Exit
			}
			%[4]sPreemptionPoint()
		}
	}
	`
	var text strings.Builder
	for _, k := range u.kernels {
		var cases, stubs strings.Builder
		for _, isa := range arch.isas {
			fmt.Fprintf(&cases, "case %scpufeat.%s:\n%s(k)\n", u.Prefix, isa, u.symbol(k.Kernel, isa))
			fmt.Fprintf(&stubs, "\n//go:noescape\nfunc %s(k *%s%s)\n", u.symbol(k.Kernel, isa), u.Frame, k.Name)
		}
		call := u.symbol(k.Kernel, "Go") + "(k)"
		if len(k.counted) > 0 {
			call = fmt.Sprintf("if k.Counts != nil {\n%s(k)\n} else {\n%s\n}", u.symbol(k.Kernel, "Counting"), call)
		}
		if k.VectorsOnly {
			call = `panic("lockstep: a vector kernel is called without vectors")`
		}
		if len(arch.isas) > 0 || k.VectorsOnly {
			call = fmt.Sprintf("switch isa {\n%sdefault:\n%s\n}", &cases, call)
		}
		text.WriteString(DocComment(u.Prefix + k.Name + " " + k.Doc))
		fmt.Fprintf(&text, function, u.Prefix, k.Name, u.Frame, u.Exit, call)
		text.WriteString(stubs.String())
	}
	return text.String()
}
