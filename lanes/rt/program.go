// Package rt is the run time of the code that unify writes. It is not for use by
// hand. Nothing is ever removed from it, so that old generated code still builds, but code
// that was generated for another [source.Version] runs as scalar Go.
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

// What kernels and their dispatchers need.
type (
	// A Reason says why a kernel returned.
	Reason = exit.Reason
	// A Block is a piece of a kernel whose entries a profile counts.
	Block = unified.Block
)

// Preempted is the reason of a kernel that has used up its time slice.
const Preempted = exit.Preempted

// PreemptionPoint lets Go stop the goroutine if it wants to.
func PreemptionPoint() { exit.PreemptionPoint() }

// A Program is what unify wrote for one package.
type Program struct {
	Version int
	Package string
	Source  *source.Package // this reference makes Go initialize the source before the program
	Uses    []source.Use
	Exposed []Variable // other packages' variables, which it finds by name

	check, warning sync.Once
	scalar         bool
}

// A Variable names a package-level variable.
type Variable struct{ Path, Name string }

// runsScalar reports whether the source must run in place of the kernels.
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

// staleness returns why the program is out of date, or nothing if it is current.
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
