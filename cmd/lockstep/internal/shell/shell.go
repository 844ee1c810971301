// Package shell quotes words as a Unix shell reads them, and expands file patterns as one would.
package shell

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

var plainWord = regexp.MustCompile(`^[\pL\pN_./=,:+%@-]+$`)

// Quote returns word in single quotes if a shell would otherwise split or expand it.
func Quote(word string) string {
	if plainWord.MatchString(word) {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}

// Join returns the command line of words, each quoted if necessary.
func Join(words []string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = Quote(word)
	}
	return strings.Join(quoted, " ")
}

// ExpandPatterns replaces each pattern in args by the files that match it, since the shells of Windows
// do not. As in a Unix shell, a wildcard matches no leading dot, and a pattern without a match is kept
// as it is.
func ExpandPatterns(args []string) (paths []string) {
	for _, arg := range args {
		var matches []string
		if IsPattern(arg) {
			matches, _ = filepath.Glob(arg) // a malformed pattern has none
			matches = slices.DeleteFunc(matches, func(path string) bool { return isHidden(path) && !isHidden(arg) })
		}
		if len(matches) == 0 {
			matches = []string{arg}
		}
		paths = append(paths, matches...)
	}
	return paths
}

// IsPattern reports whether an argument has a wildcard, and is not itself the name of a file.
func IsPattern(arg string) bool {
	_, err := os.Lstat(arg)
	return err != nil && strings.ContainsAny(arg, "*?[")
}

func isHidden(path string) bool { return strings.HasPrefix(filepath.Base(path), ".") }
