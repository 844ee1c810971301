package source

import (
	"bytes"
	"fmt"
	"hash/fnv"
	"io/fs"
	"slices"
	"strings"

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
	p := Find(u.Path)
	switch {
	case p == nil || p.shadowed:
		return false
	case u.Tokens == "":
		digest, err := u.Sum(p.files)
		return p.whole && err == nil && digest == u.Digest
	case p.whole:
		if files, err := u.Relevant(p.files); err != nil || !slices.Equal(files, u.Files) {
			return false
		}
	}
	digest, err := tokens.Digest(p.files, u.Files)
	return err == nil && digest == u.Tokens
}

// Relevant returns, in order, those of a directory's files that are among the Files or declare one of the Names.
func (u Use) Relevant(directory fs.FS) (relevant []string, _ error) {
	names, err := fs.Glob(directory, "[^._]*.go")
	if err != nil {
		return nil, err
	}
	for _, name := range names {
		read := slices.Contains(u.Files, name)
		if !read && len(u.Names) > 0 && !strings.HasSuffix(name, "_test.go") && !strings.HasPrefix(name, "lockstep_") {
			text, err := fs.ReadFile(directory, name)
			if err != nil {
				return nil, err
			}
			read = u.declaredIn(text)
		}
		if read {
			relevant = append(relevant, name)
		}
	}
	return relevant, nil
}

// Sum returns the Digest that the use has in a package's directory. Line endings
// do not count.
func (u Use) Sum(directory fs.FS) (string, error) {
	names, err := u.Relevant(directory)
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
