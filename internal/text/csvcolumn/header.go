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
	text      string // the whole file, without a declaration of the separator
	separator rune
	height    int      // the number of rows down to and including the header
	names     []string // nil if the column has no name
	line      int
	index     int // of the wanted column
	width     int // the number of cells, or 0 if no header was found
	named     int // the number of cells up to the last that has a name
}

// body returns a reader of the rows below the header.
func (h header) body() *rows {
	r := newRows(h.text, h.separator)
	for range h.height {
		_, _ = r.next() // a title need not be well formed
	}
	return r
}

// find returns the index of the column with the given name.
func (h header) find(name string) (int, error) {
	name = strings.TrimSpace(name)
	index := slices.Index(h.names, name)
	if index < 0 {
		return 0, textfile.Errorf(h.line, "there is no column %s; %s", nearest.Quote(name), nearest.Hint(name, filled(h.names)))
	}
	others := slices.DeleteFunc(slices.Clone(h.names), func(other string) bool { return other == name })
	if copies := len(h.names) - len(others); copies > 1 {
		return 0, textfile.Errorf(h.line, "%d columns are named %s; rename all but one", copies, nearest.Quote(name))
	}
	return index, nil
}

// overflows reports whether row has extra cells that suggest an unquoted separator inside a cell,
// which would have shifted the later cells.
func (h header) overflows(row []string) bool {
	if len(row) <= h.named {
		return false
	}
	if len(row) > h.width && slices.ContainsFunc(row[h.width:], isFilled) {
		return true
	}
	if h.separator != ',' {
		return false
	}
	// An unquoted decimal comma may also have pushed its digits into a column without a name,
	// or pushed an empty cell past the last column.
	splitAt := func(i int) bool { return isDigits(row[i-1]) && isDigits(row[i]) }
	return splitAt(h.named) || len(row) > h.width && splitAt(h.index+1)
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
	if best.width == 0 {
		return best, noSuchColumn(text, candidates, name)
	}
	if _, err := best.find(name); err != nil {
		return best, err
	}
	for _, separator := range candidates { // a header of one name does not show the separator
		h := best
		if best.width == 1 {
			h.separator = separator
		}
		if h.separator == separator && h.hasRowNames() {
			return h.withRowNames(), nil
		}
	}
	if best.width == 1 && best.separator == ',' { // in a single column, a comma is part of a number
		if h := locate(text, ';', name); h.width > 0 {
			return h, nil
		}
	}
	return best, nil
}

// locate returns the header that it finds with one separator: the first row that contains name, or the
// zero header if there is none. A row with nothing but the name is taken for a title if the name occurs
// again before a number, or two other values.
func locate(text string, separator rune, name string) header {
	var h header
	r, values := newRows(text, separator), 0
	for i := range headerRows {
		row, err := r.next()
		if errors.Is(err, io.EOF) || h.width > 0 && h.index < len(row) && isNumber(row[h.index]) {
			break
		}
		if h.width > 0 && isValue(cellAt(row, h.index)) {
			if values++; values == 2 { // one may be the date below a title
				break
			}
		}
		index := slices.Index(row, name)
		if index < 0 || name == "" {
			continue
		}
		h = header{text: text, separator: separator, height: i + 1, names: slices.Clone(row), line: r.line, index: index, width: len(row)}
		for j, cell := range row {
			if cell != "" {
				h.named = j + 1
			}
		}
		if len(filled(row)) > 1 {
			break
		}
	}
	return h
}

// noSuchColumn returns the error for a name that was not found. It suggests names from the row that
// looks most like the header: the widest row without a value, and of several such rows, one with a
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
			if len(cells) < len(names) || slices.ContainsFunc(cells, hasValue) {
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
		return textfile.Errorf(0, "there is no header; put a row with the name %s above the numbers or, if there is only one column, remove its name from the model", nearest.Quote(name))
	}
	return textfile.Errorf(line, "there is no column %s; %s", nearest.Quote(name), nearest.Hint(name, names))
}

// hasValue reports whether a cell is a value, or would contain one if it were split by another
// separator.
func hasValue(cell string) bool {
	return slices.ContainsFunc(strings.FieldsFunc(cell, func(r rune) bool { return strings.ContainsRune(separators, r) }), isValue)
}

// filled returns the cells of row that are not blank. Unlike [isFilled], it takes separators for content.
func filled(row []string) []string {
	return slices.DeleteFunc(slices.Clone(row), func(cell string) bool { return strings.TrimSpace(cell) == "" })
}
