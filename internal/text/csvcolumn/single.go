package csvcolumn

import (
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/lockstep/lockstep/internal/text/nearest"
	"github.com/lockstep/lockstep/internal/text/textfile"
)

// A top holds the first rows of a file, as one separator splits them.
type top struct {
	rows  [][]string // nil for a malformed row
	lines []int
	first int // the index of the first row that holds data, or len(rows)
}

func readTop(text string, separator rune) top {
	var t top
	r := newRows(text, separator)
	for len(t.rows) < headerRows && r.tooLong == nil {
		row, err := r.next()
		if errors.Is(err, io.EOF) {
			break
		}
		t.rows, t.lines = append(t.rows, slices.Clone(row)), append(t.lines, r.line)
	}
	if t.first = slices.IndexFunc(t.rows, isData); t.first < 0 {
		t.first = len(t.rows)
	}
	return t
}

// notFinite matches an infinity, and a spreadsheet's error such as #VALUE!.
var notFinite = regexp.MustCompile(`(?i)^([-+]?(inf|infinity|∞)|#\S+[!?])$`)

// isData reports whether a row cannot be a title or a header, because a cell is a value, or is meant as
// one. A malformed value thus gives an error, and is not skipped.
func isData(row []string) bool {
	return slices.ContainsFunc(row, func(cell string) bool {
		digit, letter := strings.IndexFunc(cell, unicode.IsNumber), strings.IndexFunc(cell, unicode.IsLetter)
		return digit >= 0 && (letter < 0 || digit < letter) || isValue(cell) ||
			isFilled(cell) && isMissing(cell) || notFinite.MatchString(cell)
	})
}

// header returns the last row above the data that is not empty, and its line.
func (t top) header() (row []string, line int) {
	for i, row := range slices.Backward(t.rows[:t.first]) {
		if slices.ContainsFunc(row, isFilled) {
			return row, t.lines[i]
		}
	}
	return nil, 0
}

// A shape counts the rows of data by how a separator splits them.
type shape struct {
	wide       int    // rows with several filled cells
	padded     int    // rows with one filled cell beside empty ones, such as "3," or ",95"
	bare       int    // rows of one cell, unless that is a missing value
	firstWide  string // with its separators
	onlyValues bool   // each wide row is one value, if its separators are part of it
}

func (t top) shape(separator rune) shape {
	s := shape{onlyValues: true}
	for _, row := range t.rows[t.first:] {
		switch cells := filled(row); {
		case len(cells) > 1:
			joined := strings.Join(cells, string(separator))
			if s.wide++; s.wide == 1 {
				s.firstWide = joined
			}
			s.onlyValues = s.onlyValues && isValue(joined)
		case len(cells) == 1 && len(row) > 1:
			s.padded++
		case len(cells) == 1 && !isMissing(cells[0]):
			s.bare++
		}
	}
	return s
}

const (
	severalColumns = "the file has several columns"
	addNames       = "put a row of names above them, and add column"
	orOneColumn    = `; if it is one column with decimal commas, add decimal = ","`
)

// checkSingle returns an error if the separator splits the data into several columns, or may do so.
func (t top) checkSingle(separator rune, decimal byte) error {
	s := t.shape(separator)
	row, line := t.header()
	names := filled(row)
	// A stated decimal mark explains a comma in the header, if some row has none.
	mayBeOne := s.onlyValues && s.bare > 0 && s.padded == 0
	switch {
	case len(names) > 1 && s.padded > 0, len(row) > 1 && s.wide > 0 && (!mayBeOne || decimal == 0):
		advice := nearest.Hint("", names)
		if mayBeOne {
			advice += orOneColumn
		}
		return textfile.Errorf(line, "%s, and column is missing; %s", severalColumns, advice)
	case s.wide == 0:
	case row == nil && slices.Equal(t.rows[t.first], []string{"", "0"}): // pandas, for a series without a name
		return textfile.Errorf(t.lines[t.first], `%s, and column is missing; use "0"`, severalColumns)
	case !s.onlyValues && s.bare < s.wide, s.padded > 0 && (decimal != ',' || separator != ','):
		return textfile.Errorf(t.lines[t.first], "%s; %s", severalColumns, addNames)
	case row == nil && s.bare == 0 && decimal == 0 && isNumber(s.firstWide):
		return textfile.Errorf(t.lines[t.first], `%s may be one number or several; for one, add decimal = "," or decimal = "."; for several, %s`,
			nearest.Quote(s.firstWide), addNames)
	}
	return nil
}

// checkLoneCommas returns an error for a cell such as "3," or ",95" in a column without a name. Unlike
// [top.checkSingle], it sees all rows.
func (s *sheet) checkLoneCommas(c picked) error {
	if s.Column != "" || s.Decimal != 0 {
		return nil
	}
	if i := slices.IndexFunc(c.cells, func(cell string) bool { return strings.Trim(cell, ",") != cell && isNumber(cell) }); i >= 0 {
		return textfile.Errorf(c.lines[i], "%s, as %s shows; %s%s", severalColumns, nearest.Quote(c.cells[i]), addNames, orOneColumn)
	}
	return nil
}

// findOnlyColumn returns the header of a file of one column. The rows above the first value are its title
// and its name, and there may be none.
func findOnlyColumn(text string, decimal byte) (h header, warnings []textfile.Error, _ error) {
	rest, candidates := declared(text, separators)
	// As in a named column, a comma is part of a number, unless it only sets off empty columns.
	h = header{text: rest, separator: ';'}
	for _, separator := range candidates {
		t := readTop(rest, separator)
		if row, line := t.header(); len(row) == 1 && isFilled(row[0]) {
			named := header{text: rest, separator: separator, height: slices.Index(t.lines, line) + 1, names: row, line: line, width: 1, named: 1}
			if named.hasRowNames() {
				return named.withRowNames(), nil, nil
			}
		}
		if err := t.checkSingle(separator, decimal); err != nil {
			return h, nil, err
		}
		isPadded := func(row []string) bool { return len(row) > 1 && len(filled(row)) == 1 }
		isWide := func(row []string) bool { return len(filled(row)) > 1 }
		if data := t.rows[t.first:]; len(data) > 0 && isPadded(data[0]) && !slices.ContainsFunc(data, isWide) {
			h.separator = separator
		}
	}
	t := readTop(rest, h.separator)
	if t.first == len(t.rows) {
		return h, nil, textfile.Errorf(0, "there are no values in the first %d rows; put one in each row", headerRows)
	}
	row, line := t.header()
	names := filled(row)
	if row == nil && len(rest) < len(text) {
		line = 1 // the declaration of the separator
	}
	h.line, h.index = line, slices.IndexFunc(t.rows[t.first], isFilled)
	h.width, h.named = h.index+1, h.index+1
	for i, row := range t.rows[:t.first] {
		if row == nil && t.lines[i] > line { // it may hold the first value, so its error must be reported
			break
		}
		h.height++
	}
	if len(names) > 0 && hasDigit(names[0]) {
		warnings = append(warnings, textfile.Error{Line: line, Message: nearest.Quote(names[0]) +
			" is taken for the column's name; if it is the first value, write it as a number, and otherwise add column = " + nearest.Quote(names[0])})
	}
	return h, warnings, nil
}
