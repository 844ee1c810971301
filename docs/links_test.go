package docs

import (
	"fmt"
	"io/fs"
	"net/url"
	"path"
	"regexp"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkit"
)

// resolve returns the path of the file that a link leads to; from is the path of the page that
// has the link. It returns an error if that file or the link's anchor does not exist, and "" for
// a link to another site.
func resolve(pages map[string]page, from, link string) (string, error) {
	address, err := url.Parse(link)
	if err != nil || address.IsAbs() {
		return "", err
	}
	target := from
	if address.Path != "" {
		target = path.Join(path.Dir(from), address.Path)
	}
	if _, err := fs.Stat(repository, target); err != nil {
		return "", err
	}
	if address.Fragment != "" && !pages[target].anchors[address.Fragment] {
		return "", fmt.Errorf("%s has no heading with the anchor %s", target, address.Fragment)
	}
	return target, nil
}

func TestLinksResolve(t *testing.T) {
	pages := readPages(t)
	for name, p := range pages {
		for _, link := range p.links {
			if _, err := resolve(pages, name, link); err != nil {
				t.Errorf("%s links to %s: %v", name, link, err)
			}
		}
	}
}

func TestBrokenLinksAreFound(t *testing.T) {
	const name = "docs/README.md"
	pages := map[string]page{name: parsePage([]byte("# The `--out` flag, again?\n## Limits\n## Limits\n"))}
	for link, valid := range map[string]bool{
		"#the---out-flag-again":    true,
		"README.md#limits-1":       true,
		"../go.mod":                true,
		"https://example.com/#top": true,
		"#limits-2":                false,
		"go.mod":                   false,
		"../go.mod#limits":         false,
	} {
		if _, err := resolve(pages, name, link); (err == nil) != valid {
			t.Errorf("%s: got the error %v", link, err)
		}
	}
}

func TestIndexListsEveryPage(t *testing.T) {
	const index = "docs/README.md"
	pages := readPages(t)
	listed := map[string]bool{index: true}
	for _, link := range pages[index].links {
		if target, err := resolve(pages, index, link); err == nil { // TestLinksResolve reports the others
			listed[target] = true
		}
	}
	for name := range pages {
		if strings.HasPrefix(name, "docs/") && !listed[name] {
			t.Errorf("%s does not link to %s", index, name)
		}
	}
}

// Comments, messages and scripts name pages by their paths from the root.
func TestPagesNamedInSourceExist(t *testing.T) {
	pages := readPages(t)
	mention := regexp.MustCompile(`docs/[\w/-]+\.md(#[\w-]+)?`)
	for _, name := range repositoryFiles(t) {
		// Generated files are large, and testdata keeps files of old releases.
		if strings.Contains(path.Base(name), "_gen") || strings.Contains(name, "testdata/") {
			continue
		}
		source, err := fs.ReadFile(repository, name)
		testkit.Must(t, err)
		for _, link := range mention.FindAll(source, -1) {
			if _, err := resolve(pages, "README.md", string(link)); err != nil {
				t.Errorf("%s mentions %s: %v", name, link, err)
			}
		}
	}
}

func TestReadmeIsShort(t *testing.T) {
	const maxWords = 1100
	source, err := fs.ReadFile(repository, "README.md")
	testkit.Must(t, err)
	if words := len(strings.Fields(string(source))); words > maxWords {
		t.Errorf("the README has %d words; keep it to %d, and move the rest into the manual", words, maxWords)
	}
}
