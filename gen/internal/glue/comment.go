package glue

import (
	"os"
	"strings"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// sourceComments produces the comments in generated code. A site is the source position that a
// statement comes from. For a site in the user's package, the comment quotes the source line, and for
// any other site it names only the function. No comment contains a line number, so an edit that changes
// no statement changes no generated comment. The map holds the lines of each file, by path.
type sourceComments map[string][]string

// forSite returns the comment for site, whose file [sourceComments.read] must have loaded.
func (c sourceComments) forSite(site *tree.Site) string {
	if site.InLibrary || site.Line > len(c[site.Filename]) {
		return site.Function
	}
	const longest = 80
	line, _, _ := strings.Cut(c[site.Filename][site.Line-1], "/*")
	line, _, _ = strings.Cut(line, "//")
	text := []rune(strings.Join(strings.Fields(line), " "))
	if len(text) > longest {
		text = append(text[:longest], '…')
	}
	return site.Function + ": " + string(text)
}

// read loads the user's files from which the statements of f come.
func (c sourceComments) read(f *tree.Func) {
	for s := range f.Statements() {
		if name := s.Site.Filename; !s.Site.InLibrary && c[name] == nil {
			text, _ := os.ReadFile(name) // a line directive may name a file that is not there
			c[name] = strings.Split(string(text), "\n")
		}
	}
}
