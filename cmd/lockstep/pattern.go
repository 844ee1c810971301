package main

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// expandPatterns replaces each pattern by the files that match it, since the shells of Windows
// do not. As in a Unix shell, a wildcard matches no leading dot, and a pattern without a match stays.
func expandPatterns(args []string) (paths []string) {
	for _, arg := range args {
		var matches []string
		if isPattern(arg) {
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

// isPattern reports whether an argument has a wildcard, and is not itself the name of a file.
func isPattern(arg string) bool {
	_, err := os.Lstat(arg)
	return err != nil && strings.ContainsAny(arg, "*?[")
}

func isHidden(path string) bool { return strings.HasPrefix(filepath.Base(path), ".") }
