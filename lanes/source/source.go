// Package source lets code that unify wrote find out whether the Go that it was
// written from has changed. It is for generated code, not for use by hand.
//
// Each package that unify has read embeds its own files and registers them here.
package source

import (
	"bytes"
	"fmt"
	"hash/fnv"
	"io/fs"
	"slices"
	"strings"
	"sync"
	"unsafe"
)

// Version is that of the agreement between generated code and its run time. It
// rises when old generated code would no longer give the right results.
const Version = 1

// A Package is the source of one package, as the program was built from it.
type Package struct {
	files     fs.FS
	variables sync.Map // addresses by name
}

var packages sync.Map // by import path

// Register records a package's files.
func Register(path string, files fs.FS) *Package {
	p := &Package{files: files}
	packages.Store(path, p)
	return p
}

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

// A Use says what unify read of one package.
type Use struct {
	Path  string
	Files []string
	// Names are those whose meaning a function or method in any other file would
	// change, such as min. A file that declares one counts as read.
	Names  []string
	Digest string
}

// Current reports whether the program was built from the files that unify read.
func (u Use) Current() bool {
	p := Find(u.Path)
	if p == nil {
		return false
	}
	digest, err := u.Sum(p.files)
	return err == nil && digest == u.Digest
}

// Sum returns the digest that the use has in a package's directory. Line endings
// do not count.
func (u Use) Sum(directory fs.FS) (string, error) {
	names, err := fs.Glob(directory, "[^._]*.go")
	if err != nil {
		return "", err
	}
	sum := fnv.New128a()
	for _, name := range names {
		read := slices.Contains(u.Files, name)
		if !read && (len(u.Names) == 0 || strings.HasSuffix(name, "_test.go") || strings.HasPrefix(name, "lockstep_")) {
			continue
		}
		text, err := fs.ReadFile(directory, name)
		if err != nil {
			return "", err
		}
		if read || u.declaredIn(text) {
			sum.Write([]byte(name + "\x00"))
			sum.Write(bytes.ReplaceAll(text, []byte("\r"), nil))
		}
	}
	return fmt.Sprintf("%x", sum.Sum(nil)), nil
}

func (u Use) declaredIn(text []byte) bool {
	for line := range bytes.Lines(text) {
		rest, ok := bytes.CutPrefix(line, []byte("func "))
		if !ok {
			continue
		}
		if bytes.HasPrefix(rest, []byte("(")) {
			_, rest, _ = bytes.Cut(rest, []byte(")"))
		}
		if end := bytes.IndexAny(rest, "(["); end >= 0 && slices.Contains(u.Names, string(bytes.TrimSpace(rest[:end]))) {
			return true
		}
	}
	return false
}
