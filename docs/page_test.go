// Package docs tests the manual. links_test.go checks its links, and examples_test.go
// runs the code blocks of the README and the guides. This file parses a page for both.
package docs

import (
	"fmt"
	"io/fs"
	"os"
	"path"
	"strings"
	"testing"
	"unicode"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/text"

	"github.com/lockstep/lockstep/internal/testing/testkit"
)

// repository is the working tree. All paths in these tests are relative to its root.
var repository = os.DirFS("..")

// repositoryFiles lists the regular files of the working tree, without git's own.
func repositoryFiles(t *testing.T) []string {
	var names []string
	testkit.Must(t, fs.WalkDir(repository, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case name == ".git" && entry.IsDir():
			return fs.SkipDir
		case name != ".git" && entry.Type().IsRegular():
			names = append(names, name)
		}
		return nil
	}))
	return names
}

// A page is what the tests need from one Markdown file.
type page struct {
	anchors map[string]bool // one for each heading
	links   []string        // the destinations of its links and images
	blocks  []codeBlock
}

// A codeBlock is a fenced block of a page.
type codeBlock struct {
	line      int // of the opening fence
	language  string
	directive string // the text of the HTML comment just above the block, if there is one
	text      string
}

// readPages parses every Markdown file of the working tree, and returns them by path.
func readPages(t *testing.T) map[string]page {
	pages := map[string]page{}
	for _, name := range repositoryFiles(t) {
		if path.Ext(name) == ".md" {
			source, err := fs.ReadFile(repository, name)
			testkit.Must(t, err)
			pages[name] = parsePage(source)
		}
	}
	return pages
}

func parsePage(source []byte) page {
	p := page{anchors: map[string]bool{}}
	document := goldmark.New(goldmark.WithExtensions(extension.Table)).Parser().Parse(text.NewReader(source))
	walk(document, func(node ast.Node) {
		switch node := node.(type) {
		case *ast.Heading:
			p.addAnchor(plainText(node, source))
		case *ast.Link:
			p.links = append(p.links, string(node.Destination))
		case *ast.Image:
			p.links = append(p.links, string(node.Destination))
		case *ast.FencedCodeBlock:
			p.blocks = append(p.blocks, codeBlock{
				line:      1 + strings.Count(string(source[:node.Pos()]), "\n"),
				language:  string(node.Language(source)),
				directive: commentText(node.PreviousSibling(), source),
				text:      string(node.Lines().Value(source)),
			})
		}
	})
	return p
}

// walk calls visit for node and all its descendants, in the order of the source.
func walk(node ast.Node, visit func(ast.Node)) {
	visit(node)
	for child := node.FirstChild(); child != nil; child = child.NextSibling() {
		walk(child, visit)
	}
}

// plainText returns the text of node without its markup.
func plainText(node ast.Node, source []byte) string {
	var plain strings.Builder
	walk(node, func(node ast.Node) {
		if node, ok := node.(*ast.Text); ok {
			plain.Write(node.Value(source))
		}
	})
	return plain.String()
}

// commentText returns the text inside node if node is a one-line HTML comment, and otherwise "".
func commentText(node ast.Node, source []byte) string {
	html, ok := node.(*ast.HTMLBlock)
	if !ok || html.HTMLBlockType != ast.HTMLBlockType2 {
		return ""
	}
	comment := strings.TrimSpace(string(html.Lines().Value(source)))
	return strings.TrimSpace(strings.TrimSuffix(strings.TrimPrefix(comment, "<!--"), "-->"))
}

// addAnchor records the anchor that GitHub gives a heading: lower case, with hyphens for
// spaces, without other punctuation, and with a number if an earlier heading has the same.
func (p page) addAnchor(heading string) {
	base := strings.Map(func(r rune) rune {
		switch {
		case r == ' ':
			return '-'
		case r == '-' || r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r):
			return unicode.ToLower(r)
		}
		return -1
	}, heading)
	anchor := base
	for n := 1; p.anchors[anchor]; n++ {
		anchor = fmt.Sprintf("%s-%d", base, n)
	}
	p.anchors[anchor] = true
}
