// Package embedded is the registry of the Go source files that packages embed, so that generated code can tell
// at run time whether its source has changed.
//
// Generated code normally reaches it through package lanes/source. A package in a lower layer than lanes may
// not import lanes/source, so its generated code calls this package directly.
//
// A package embeds only the files that unified code (the source that unify compiles) depends on. A
// declaration in another file could still change what a name in those files means, for example by declaring
// its own min. A guard is a boolean expression in generated code that is true as long as one such name keeps
// its meaning.
package embedded

import (
	"io/fs"
	"reflect"
	"slices"
	"sync"
	"unsafe"

	"github.com/lockstep/lockstep/internal/kernel/tokens"
)

// A Package holds the source files from which one package of the running program was built.
type Package struct {
	files     fs.FS
	complete  bool     // files holds all of the package's Go files
	shadowed  bool     // a guard was false
	variables sync.Map // from the name of an exposed variable to its address
}

var packages sync.Map // from import path to *Package

// Embed registers some of the files of the package with the given import path, and the values of its guards.
func Embed(path string, files fs.FS, guards ...bool) *Package {
	return register(path, &Package{files: files, shadowed: slices.Contains(guards, false)})
}

// EmbedAll registers all Go files of the package with the given import path.
func EmbedAll(path string, files fs.FS) *Package {
	return register(path, &Package{files: files, complete: true})
}

func register(path string, p *Package) *Package {
	packages.Store(path, p)
	return p
}

// IsPredeclared is a guard. It reports whether T is Go's predeclared type of the given name.
func IsPredeclared[T any](name string) bool { return reflect.TypeFor[T]().String() == name }

// Implements is a guard. It reports whether *T implements the interface I.
func Implements[I, T any]() bool { return reflect.TypeFor[*T]().Implements(reflect.TypeFor[I]()) }

// Find returns the package with the given import path, or nil if none is registered.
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

// Line returns the line number of the token with the given index (see [tokens.Lines]) in file, or 0 if there
// is no such token.
func (p *Package) Line(file string, token int) int {
	text, _ := fs.ReadFile(p.files, file) // a missing file has no token
	if lines := tokens.Lines(text); token < len(lines) {
		return lines[token]
	}
	return 0
}
