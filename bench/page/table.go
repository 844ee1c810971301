package main

import (
	"slices"
	"strings"
)

// A table prints as Markdown.
type table struct {
	headings    []string
	textColumns int // the leading columns, which are aligned left; the rest hold figures
	rows        [][]string
}

// newTable returns a table with the given columns of text, and after them those of figures.
func newTable(textHeadings []string, figureHeadings ...string) *table {
	return &table{headings: slices.Concat(textHeadings, figureHeadings), textColumns: len(textHeadings)}
}

// add appends a row. Missing cells at its end are left empty.
func (t *table) add(cells ...string) {
	row := make([]string, len(t.headings))
	copy(row, cells)
	t.rows = append(t.rows, row)
}

func (t *table) String() string {
	line := func(cells []string) string { return "| " + strings.Join(cells, " | ") + " |" }
	alignments := "|" + strings.Repeat(" --- |", t.textColumns) + strings.Repeat(" --: |", len(t.headings)-t.textColumns)
	return strings.Join(mapToStrings(t.rows, line, line(t.headings), alignments), "\n")
}

// parseTables returns the headings and rows of each table in some Markdown.
func parseTables(markdown string) (tables []*table) {
	cells := func(line string) []string {
		return mapToStrings(strings.Split(strings.Trim(line, "|"), "|"), strings.TrimSpace)
	}
	for paragraph := range strings.SplitSeq(markdown, "\n\n") {
		lines := strings.Split(paragraph, "\n")
		if len(lines) < 2 || !strings.HasPrefix(paragraph, "|") {
			continue
		}
		t := newTable(cells(lines[0]))
		for _, line := range lines[2:] { // after the alignments
			t.add(cells(line)...)
		}
		tables = append(tables, t)
	}
	return tables
}

// mapToStrings returns the leading strings, followed by format(item) for each item.
func mapToStrings[T any](items []T, format func(T) string, leading ...string) []string {
	for _, item := range items {
		leading = append(leading, format(item))
	}
	return leading
}
