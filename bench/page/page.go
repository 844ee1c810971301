package main

import (
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"text/template"

	"github.com/lockstep/lockstep/bench/zoo"
	"github.com/lockstep/lockstep/cpufeat"
)

// The files that the command writes, relative to the directory docs.
const (
	pageFile  = "performance.md"
	chartFile = "plots/speed.svg"
)

// isaTitles holds the heading of each ISA's section.
var isaTitles = map[cpufeat.ISA]string{cpufeat.AVX512: "AVX-512", cpufeat.AVX2: "AVX2", cpufeat.NEON: "NEON", cpufeat.Go: "Pure Go"}

// A page holds the Markdown of each ISA's section, without the section's heading.
// The published page is the only place where figures are stored.
type page map[cpufeat.ISA]string

// readPage returns the sections of the page in the directory docs. If there is no page yet,
// the result is empty.
func readPage(docs string) (page, error) {
	path := filepath.Join(docs, pageFile)
	content, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return page{}, nil
	} else if err != nil {
		return nil, err
	}
	text := strings.ReplaceAll(string(content), "\r\n", "\n") // git may check it out so on Windows
	p := page{}
	for _, isa := range cpufeat.All() {
		heading := "## " + isaTitles[isa]
		_, rest, found := strings.Cut(text, "\n"+heading+"\n")
		if !found {
			return nil, fmt.Errorf("%s has no heading %q, so that section would be lost; restore the heading", path, heading)
		}
		body, _, _ := strings.Cut(rest, "\n## ")
		p[isa] = strings.TrimSpace(body)
	}
	return p, nil
}

// replaceSections rewrites the sections of the ISAs that m has measured, and no others.
func (p page) replaceSections(m *measurements) (err error) {
	for _, isa := range m.ISAs {
		if p[isa], err = render("section.md.tmpl", section{m, isa}); err != nil {
			return err
		}
	}
	return nil
}

// write writes the page and its chart into the directory docs.
func (p page) write(docs string) error {
	text, err := render("page.md.tmpl", p)
	if err != nil {
		return err
	}
	chartPath := filepath.Join(docs, chartFile)
	if err := os.MkdirAll(filepath.Dir(chartPath), 0o777); err != nil {
		return err
	}
	// The page goes first, so that a failure of the chart loses no timings.
	if err := os.WriteFile(filepath.Join(docs, pageFile), []byte(text+"\n"), 0o666); err != nil {
		return err
	}
	c, err := p.chart()
	if err != nil {
		return err
	}
	return os.WriteFile(chartPath, c.svg(), 0o666)
}

// Sections returns every ISA's section with its heading, the widest ISA first.
func (p page) Sections() []string {
	return mapToStrings(cpufeat.All(), func(isa cpufeat.ISA) string {
		body := p[isa]
		if body == "" {
			body = "Not measured. [Run the measurements](#measuring-your-machine) on a CPU with " + isaTitles[isa] + " to fill this section."
		}
		return "## " + isaTitles[isa] + "\n\n" + body
	})
}

// ZooModels tabulates what makes each model of package zoo hard to run in lanes. Like Sections, it
// is called by page.md.tmpl.
func (page) ZooModels() *table {
	t := newTable([]string{"model", "what is hard for lanes"})
	for _, model := range zoo.Models {
		t.add(code(model.Name), model.Hard)
	}
	return t
}

//go:embed *.md.tmpl
var templateFiles embed.FS

var templates = template.Must(template.New("").Funcs(template.FuncMap{"mebibytes": mebibytes}).ParseFS(templateFiles, "*.md.tmpl"))

// render executes the named template, and trims the white space around its output.
func render[Data page | section](name string, data Data) (string, error) {
	var out strings.Builder
	err := templates.ExecuteTemplate(&out, name, data)
	return strings.TrimSpace(out.String()), err
}
