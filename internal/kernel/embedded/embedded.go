// Package embedded is the registry of the Go files that packages embed, so that
// generated code can tell at run time whether its source has changed.
//
// Generated code reaches it through package lanes/source. That of the packages below
// lanes, which must not import upwards, calls it directly.
package embedded

import (
	"io/fs"
	"reflect"
	"slices"
	"sync"
	"unsafe"

	"github.com/lockstep/lockstep/internal/kernel/tokens"
)

// A Package is the source of one package, as the program was built from it.
type Package struct {
	files     fs.FS
	complete  bool     // files has all its Go files
	shadowed  bool     // another file has changed what a name in files means
	variables sync.Map // addresses by name
}

var packages sync.Map // by import path

// Embed registers some of a package's files. A false guard says that a
// declaration in another file has changed the meaning of a name in them.
func Embed(path string, files fs.FS, guards ...bool) *Package {
	return register(path, &Package{files: files, shadowed: slices.Contains(guards, false)})
}

// EmbedAll registers all of a package's Go files.
func EmbedAll(path string, files fs.FS) *Package {
	return register(path, &Package{files: files, complete: true})
}

func register(path string, p *Package) *Package {
	packages.Store(path, p)
	return p
}

// IsPredeclared is a guard. It reports whether T is the type that Go predeclares under a name.
func IsPredeclared[T any](name string) bool { return reflect.TypeFor[T]().String() == name }

// Implements is a guard. It reports whether *T implements the interface I.
func Implements[I, T any]() bool { return reflect.TypeFor[*T]().Implements(reflect.TypeFor[I]()) }

// Find returns the package with an import path, or nil if none is registered.
func Find(path string) *Package {
	found, _ := packages.Load(path)
	p, _ := found.(*Package)
	return p
}

// Files returns the embedded files, and whether they are all of the package's.
func (p *Package) Files() (files fs.FS, complete bool) { return p.files, p.complete }

// Shadowed reports whether one of the package's guards was false.
func (p *Package) Shadowed() bool { return p.shadowed }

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

// Line returns the line on which a file's token with an index stands, or 0 if there is no such token.
func (p *Package) Line(file string, token int) int {
	text, _ := fs.ReadFile(p.files, file) // a missing file has no token
	if lines := tokens.Lines(text); token < len(lines) {
		return lines[token]
	}
	return 0
}
