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

// names returns the cells of the last row above the data that is not empty, and its line.
func (t top) names() (names []string, line int) {
	for i, row := range slices.Backward(t.rows[:t.first]) {
		if slices.ContainsFunc(row, isFilled) {
			return filled(row), t.lines[i]
		}
	}
	return nil, 0
}

// checkSingle returns an error if the separator splits the data into several columns, or may do so.
func (t top) checkSingle(separator rune, decimal byte) error {
	var wide, narrow int
	var firstWide string
	onlyValues := true // each wide row is one value, if its separators are part of it
	for _, row := range t.rows[t.first:] {
		switch cells := filled(row); {
		case len(cells) == 1:
			narrow++
		case len(cells) > 1:
			joined := strings.Join(cells, string(separator))
			if wide++; wide == 1 {
				firstWide = joined
			}
			onlyValues = onlyValues && isValue(joined)
		}
	}
	names, line := t.names()
	switch {
	case wide == 0:
	case len(names) > 1 && (!onlyValues || narrow == 0):
		return textfile.Errorf(line, "the file has several columns, and column is missing; %s", nearest.Hint("", names))
	case !onlyValues && narrow < wide:
		return textfile.Errorf(t.lines[t.first], "the file has several columns; put a row of names above them, and add column")
	case names == nil && narrow == 0 && decimal == 0 && isNumber(firstWide):
		return textfile.Errorf(t.lines[t.first], `%s may be one number or several; for one, add decimal = "," or decimal = "."; `+
			"for several, put a row of names above them, and add column", nearest.Quote(firstWide))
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
	names, line := t.names()
	if names == nil && len(rest) < len(text) {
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
