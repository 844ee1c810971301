// Package tokens reads Go source as a sequence of tokens, ignoring comments and layout. Unify and the code
// that it writes both use it, so that they agree on whether a file has changed, and on positions in a file.
package tokens

import (
	"bytes"
	"fmt"
	"go/scanner"
	"go/token"
	"hash/fnv"
	"io/fs"
	"iter"
	"strings"
)

// A goToken is a token's text and its byte offset in the file.
type goToken struct {
	text   string
	offset int
}

// scan yields the tokens of a file, and the directives: comments that change its meaning. It omits a comma or
// semicolon before a closing bracket, because that depends only on where lines are broken.
func scan(text []byte) iter.Seq[goToken] {
	return func(yield func(goToken) bool) {
		var (
			s         scanner.Scanner
			separator goToken // a comma or semicolon that is held back until the next token is known
		)
		file := token.NewFileSet().AddFile("", -1, len(text))
		s.Init(file, text, nil, scanner.ScanComments) // a file that does not scan does not build either
		for {
			position, kind, literal := s.Scan()
			if kind == token.COMMENT && !isDirective(literal) {
				continue
			}
			if kind == token.SEMICOLON || literal == "" {
				literal = kind.String()
			}
			t := goToken{literal, file.Offset(position)}
			if separator.text != "" && kind != token.RPAREN && kind != token.RBRACE && !yield(separator) {
				return
			}
			separator = (goToken{})
			if kind == token.SEMICOLON || kind == token.COMMA {
				separator = t
			} else if kind == token.EOF || !yield(t) {
				return
			}
		}
	}
}

func isDirective(comment string) bool {
	return strings.HasPrefix(comment, "//go:build") || strings.HasPrefix(comment, "//lockstep:") ||
		strings.HasPrefix(strings.TrimLeft(comment, "/ \t"), "+build")
}

// Digest returns a hash of the names and tokens of the given files in directory.
func Digest(directory fs.FS, files []string) (string, error) {
	sum := fnv.New128a()
	var encoded []byte
	for _, name := range files {
		text, err := fs.ReadFile(directory, name)
		if err != nil {
			return "", err
		}
		encoded = append(append(encoded[:0], 0), name...)
		for t := range scan(text) {
			encoded = append(append(encoded, 0), t.text...) // Go allows no zero byte in its source
		}
		sum.Write(encoded)
	}
	return fmt.Sprintf("%x", sum.Sum(nil)), nil
}

// Lines returns the line number of each token of the source file text. It counts the tokens that [Digest]
// hashes, so a token's index does not change with comments or layout.
func Lines(text []byte) (lines []int) {
	line, offset := 1, 0
	for t := range scan(text) {
		if t.offset > offset {
			line, offset = line+bytes.Count(text[offset:t.offset], []byte("\n")), t.offset
		}
		lines = append(lines, line)
	}
	return lines
}
