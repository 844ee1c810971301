package glue

import (
	"os"
	"strings"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// comments describes places in the source for the generated code. It quotes a line of the user's,
// and names only the function elsewhere. So no text depends on the number of a line, and an edit
// that changes no statement changes no comment.
type comments map[string][]string // the lines of each file

func (c comments) of(site *tree.Site) string {
	if site.Library || site.Line > len(c[site.Filename]) {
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

// read adds the user's files that a function comes from.
func (c comments) read(f *tree.Func) {
	for s := range f.Statements() {
		if name := s.Site.Filename; !s.Site.Library && c[name] == nil {
			text, _ := os.ReadFile(name) // a line directive may name a file that is not there
			c[name] = strings.Split(string(text), "\n")
		}
	}
}
