package source

import (
	"bytes"
	"fmt"
	"hash/fnv"
	"io/fs"
	"slices"

	"github.com/lockstep/lockstep/internal/kernel/embedded"
	"github.com/lockstep/lockstep/internal/kernel/tokens"
)

// A Use says what unify read of one package.
type Use struct {
	Path  string
	Files []string
	// Tokens is the digest of the files without their comments and layout.
	Tokens string

	// Names are those whose meaning a function or method in any other file would change, such
	// as min. They matter in a package that has all its files and no guards: see [Register].
	Names []string
	// Digest is what [Use.Sum] returns. Only the code of the first release has it, in place of Tokens.
	Digest string
}

// Current reports whether the program was built from the files that unify read.
func (u Use) Current() bool {
	p := embedded.Find(u.Path)
	if p == nil || p.Shadowed() {
		return false
	}
	files, complete := p.Files()
	switch {
	case u.Tokens == "":
		digest, err := u.Sum(files)
		return complete && err == nil && digest == u.Digest
	case complete:
		if relevant, err := embedded.RelevantFiles(files, u.Files, u.Names); err != nil || !slices.Equal(relevant, u.Files) {
			return false
		}
	}
	digest, err := tokens.Digest(files, u.Files)
	return err == nil && digest == u.Tokens
}

// Sum returns the Digest that the use has in a package's directory. Line endings
// do not count.
func (u Use) Sum(directory fs.FS) (string, error) {
	names, err := embedded.RelevantFiles(directory, u.Files, u.Names)
	if err != nil {
		return "", err
	}
	sum := fnv.New128a()
	for _, name := range names {
		text, err := fs.ReadFile(directory, name)
		if err != nil {
			return "", err
		}
		sum.Write([]byte(name + "\x00"))
		sum.Write(bytes.ReplaceAll(text, []byte("\r"), nil))
	}
	return fmt.Sprintf("%x", sum.Sum(nil)), nil
}
