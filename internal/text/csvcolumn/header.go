package csvcolumn

import (
	"cmp"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/internal/text/nearest"
	"github.com/lockstep/lockstep/internal/text/textfile"
)

const (
	// separators are tried in this order. A single column is read with the first, so that a comma
	// stays part of its number.
	separators = ";\t,|"
	// headerRows is the number of rows at the top in which the header is looked for.
	headerRows = 100
)

// declaration matches a first line such as "sep=;", from which Excel takes the separator.
var declaration = regexp.MustCompile(`^(?i)"?sep=([\t !#-~])"?[;,\t]*\n`)

// declared returns the text after any declaration, and the separators to try: the declared one, or else
// those in usual. It keeps the line end of the declaration, so that the lines keep their numbers.
func declared(text, usual string) (rest, candidates string) {
	if m := declaration.FindStringSubmatch(text); m != nil {
		return text[len(m[0])-1:], m[1]
	}
	return text, usual
}

// A header is the row with the names of the columns.
type header struct {
	rows   *rows // reads the rows below the header; nil if no header was found
	line   int
	index  int // of the wanted column
	width  int // the number of cells
	named  int // the number of cells up to the last that has a name
	copies int // how often the wanted name occurs
}

// findHeader finds the row that contains name, with the separator that splits that row into the most
// cells.
func findHeader(text, name string) (header, error) {
	text, candidates := declared(text, separators)
	var best header
	for _, separator := range candidates {
		if h := locate(text, separator, name); h.width > best.width {
			best = h
		}
	}
	switch {
	case best.rows == nil:
		return best, noSuchColumn(text, candidates, name)
	case best.copies > 1:
		return best, textfile.Errorf(best.line, "%d columns are named %s; rename all but one", best.copies, nearest.Quote(name))
	}
	if best.width == 1 && best.rows.Comma == ',' { // in a single column, a comma is part of a number
		return locate(text, ';', name), nil
	}
	return best, nil
}

// locate returns the header that it finds with one separator: the first row that contains name, or the
// zero header if there is none. A row with nothing but the name is taken for a title if the name occurs
// again before any number does.
func locate(text string, separator rune, name string) header {
	var h header
	r, last := newRows(text, separator), 0
	for i := range headerRows {
		row, err := r.next()
		if errors.Is(err, io.EOF) || h.width > 0 && h.index < len(row) && isNumber(row[h.index]) {
			break
		}
		index := slices.Index(row, name)
		if index < 0 || name == "" {
			continue
		}
		h, last = header{line: r.line, index: index, width: len(row)}, i
		for j, cell := range row {
			if cell != "" {
				h.named = j + 1
			}
			if cell == name {
				h.copies++
			}
		}
		if len(filled(row)) > 1 {
			break
		}
	}
	if h.width > 0 {
		h.rows = newRows(text, separator)
		for range last + 1 {
			_, _ = h.rows.next() // a title need not be well formed
		}
	}
	return h
}

// noSuchColumn returns the error for a name that was not found. It suggests names from the row that
// looks most like the header: the widest row without a number, and of several such rows, one with a
// name that is near.
func noSuchColumn(text, candidates, name string) error {
	var names []string
	var tooLong error
	line, near := 0, false
	for _, separator := range candidates {
		r := newRows(text, separator)
		for range headerRows {
			row, err := r.next()
			if errors.Is(err, io.EOF) {
				break
			}
			cells := filled(row)
			if len(cells) < len(names) || slices.ContainsFunc(cells, hasNumber) {
				continue
			}
			isNear := nearest.Near(name, cells)
			if len(cells) > len(names) || isNear && !near {
				names, line, near = cells, r.line, isNear
			}
		}
		tooLong = cmp.Or(tooLong, r.tooLong)
	}
	if tooLong != nil && !near {
		return tooLong
	}
	if len(names) == 0 {
		return textfile.Errorf(0, "there is no header; put a row with the name %s above the numbers", nearest.Quote(name))
	}
	return textfile.Errorf(line, "there is no column %s; %s", nearest.Quote(name), nearest.Hint(name, names))
}

// hasNumber reports whether a cell is a number, or would contain one if it were split by another
// separator.
func hasNumber(cell string) bool {
	return slices.ContainsFunc(strings.FieldsFunc(cell, func(r rune) bool { return strings.ContainsRune(separators, r) }), isNumber)
}

// filled returns the cells of row that are not blank. Unlike [isFilled], it takes separators for content.
func filled(row []string) []string {
	return slices.DeleteFunc(slices.Clone(row), func(cell string) bool { return strings.TrimSpace(cell) == "" })
}
