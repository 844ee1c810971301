// Package rt is the run time of the code that unify writes. It is not for use by
// hand. Nothing is ever removed from it, so that old generated code still builds, but code
// that was generated for another [source.Version] runs as scalar Go.
//
// A call of generated code runs in one of three ways:
//
//   - A vector kernel, in assembly, runs several lanes at once.
//   - The pure-Go form, which is generated Go, runs one lane after another. An ISA of cpufeat.Go selects it.
//   - The source, which is the user's own scalar Go, runs in each lane if the generated code is out of date,
//     or if the machine is not 64-bit and little-endian.
//
// A kernel's frame is the struct that holds its arguments and results. Kernels keep state in rows: a row
// holds the lanes' copies of one word, side by side.
package rt

import (
	"fmt"
	"os"
	"sync"

	"github.com/lockstep/lockstep/internal/kernel/exit"
	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/lanes/source"
	"github.com/lockstep/lockstep/unified"
)

// Generated code in another module cannot import internal packages, so it uses these aliases.
type (
	// A Reason says why a kernel returned.
	Reason = exit.Reason
	// A Block is a piece of a kernel. A profile counts how often each lane enters it.
	Block = unified.Block
)

// Preempted is the reason of a kernel that has used up its time slice.
const Preempted = exit.Preempted

// PreemptionPoint lets Go stop the goroutine if it wants to.
func PreemptionPoint() { exit.PreemptionPoint() }

// A Program is what unify wrote for one package.
type Program struct {
	Version int // the source.Version for which it was generated
	Package string
	Source  *source.Package // this reference makes Go initialize the source before the program
	Uses    []source.Use    // the source files that it was generated from, by package
	Exposed []Variable      // other packages' variables, which its kernels find by name with func Exposed

	check, warning sync.Once
	scalar         bool // the result of runsScalar
}

// A Variable names a package-level variable.
type Variable struct{ Path, Name string }

// runsScalar reports whether the source must run in place of the kernels. The first call also warns if the
// program is out of date.
func (p *Program) runsScalar() bool {
	p.check.Do(func() {
		why := p.staleness()
		p.scalar = why != "" || !layout.Unifiable
		if why != "" {
			p.warnStale(why)
		}
	})
	return p.scalar
}

// warnStale says on standard error, at most once, why the program is out of date.
func (p *Program) warnStale(why string) {
	p.warning.Do(func() {
		fmt.Fprintf(os.Stderr, "lockstep: the generated code of %s is out of date, as %s; its scalar source runs until you run go generate\n", p.Package, why)
	})
}

// staleness returns why the program is out of date, or "" if it is current.
func (p *Program) staleness() string {
	if p.Version != source.Version {
		return "it is for another release of Lockstep"
	}
	for _, use := range p.Uses {
		if !use.Current() {
			return "the source of " + use.Path + " has changed"
		}
	}
	for _, v := range p.Exposed {
		if pkg := source.Find(v.Path); pkg == nil || pkg.Variable(v.Name) == nil {
			return v.Path + " has not been generated"
		}
	}
	return ""
}
