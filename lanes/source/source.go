// Package source lets code that unify wrote find out whether the Go that it was
// written from has changed. It is for generated code, not for use by hand.
//
// Each package that unify has read embeds those of its files that unified code can read, and registers them here.
package source

import (
	"io/fs"
	"unsafe"

	"github.com/lockstep/lockstep/internal/kernel/embedded"
)

// Version is that of the agreement between generated code and its run time. It
// rises when old generated code would no longer give the right results.
const Version = 1

// A Package is the source of one package, as the program was built from it.
type Package embedded.Package

// Embed records some of a package's files. Each guard says that a name in them still means what it
// did, which a declaration in any other file could change.
func Embed(path string, files fs.FS, guards ...bool) *Package {
	return (*Package)(embedded.Embed(path, files, guards...))
}

// Register records all of a package's Go files, as the code of the first release does.
func Register(path string, files fs.FS) *Package { return (*Package)(embedded.EmbedAll(path, files)) }

// IsPredeclared is a guard. It reports whether T is the type that Go predeclares under a name.
func IsPredeclared[T any](name string) bool { return embedded.IsPredeclared[T](name) }

// Implements is a guard. It reports whether *T implements the interface I.
func Implements[I, T any]() bool { return embedded.Implements[I, T]() }

// Find returns the package with an import path, or nil if none is registered.
func Find(path string) *Package { return (*Package)(embedded.Find(path)) }

// Expose lets unified code in other packages read a variable of p. It returns p.
func Expose[T any](p *Package, name string, variable *T) *Package {
	embedded.Expose((*embedded.Package)(p), name, variable)
	return p
}

// Variable returns the address of an exposed variable, or nil.
func (p *Package) Variable(name string) unsafe.Pointer { return (*embedded.Package)(p).Variable(name) }
