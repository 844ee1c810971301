// Package source lets code that unify wrote find out whether the Go that it was
// written from has changed. It is for generated code, not for use by hand.
//
// Each package that unify has read embeds those of its files that unified code can read, and registers them here.
package source

import (
	"io/fs"
	"reflect"
	"slices"
	"sync"
	"unsafe"

	"github.com/lockstep/lockstep/internal/kernel/tokens"
)

// Version is that of the agreement between generated code and its run time. It
// rises when old generated code would no longer give the right results.
const Version = 1

// A Package is the source of one package, as the program was built from it.
type Package struct {
	files     fs.FS
	whole     bool     // they are all its Go files
	shadowed  bool     // another file has changed what a name in them means
	variables sync.Map // addresses by name
}

var packages sync.Map // by import path

// Embed records some of a package's files. Each guard says that a name in them still means what it
// did, which a declaration in any other file could change.
func Embed(path string, files fs.FS, guards ...bool) *Package {
	return register(path, &Package{files: files, shadowed: slices.Contains(guards, false)})
}

// Register records all of a package's Go files, as the code of the first release does.
func Register(path string, files fs.FS) *Package {
	return register(path, &Package{files: files, whole: true})
}

func register(path string, p *Package) *Package {
	packages.Store(path, p)
	return p
}

// IsPredeclared is for guards. It reports whether T is Go's own type of a name.
func IsPredeclared[T any](name string) bool { return reflect.TypeFor[T]().String() == name }

// Implements is for guards. It reports whether a *T is an I.
func Implements[I, T any]() bool { return reflect.TypeFor[*T]().Implements(reflect.TypeFor[I]()) }

// Find returns the package with an import path, or nil if none is registered.
func Find(path string) *Package {
	found, _ := packages.Load(path)
	p, _ := found.(*Package)
	return p
}

// Expose lets unified code in other packages read a variable of p. It returns p.
func Expose[T any](p *Package, name string, variable *T) *Package {
	p.variables.Store(name, unsafe.Pointer(variable))
	return p
}

// Variable returns the address of an exposed variable, or nil.
func (p *Package) Variable(name string) unsafe.Pointer {
	found, _ := p.variables.Load(name)
	address, _ := found.(unsafe.Pointer)
	return address
}

// Line returns the line of a file's token with an index, or 0 if there is none.
func (p *Package) Line(file string, token int) int {
	text, _ := fs.ReadFile(p.files, file) // one that is not there has no token
	if lines := tokens.Lines(text); token < len(lines) {
		return lines[token]
	}
	return 0
}
