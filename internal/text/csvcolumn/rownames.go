package csvcolumn

import (
	"errors"
	"io"
	"slices"
	"strings"
)

// hasRowNames reports whether the file is laid out as by R's write.table: each row starts with its name,
// for which the header has no cell. An unquoted decimal comma or a stray separator gives a row an extra cell
// too. So the header and the names must be quoted, the names distinct, and every row one cell longer than
// the header. Unless the names are R's row numbers, some row must also rule out a decimal comma.
func (h header) hasRowNames() bool {
	r, names := newRows(h.text, h.separator), map[string]bool{}
	numbered, mayBeDecimal := true, h.separator == ','
	for i := 1; i <= MaxRows; i++ {
		start := r.InputOffset()
		row, err := r.next()
		text := strings.TrimSpace(h.text[start:r.InputOffset()])
		switch {
		case errors.Is(err, io.EOF):
			return len(names) > 0 && (numbered || !mayBeDecimal)
		case i < h.height:
			continue
		case err != nil, !strings.HasPrefix(text, `"`), strings.HasSuffix(text, string(h.separator)):
			return false
		case i == h.height:
			continue
		case len(row) != h.width+1, names[row[0]]:
			return false
		}
		names[strings.Clone(row[0])] = true
		numbered, mayBeDecimal = numbered && isDigits(row[0]), mayBeDecimal && mayHaveSplitNumber(row[1:])
	}
	return false
}

// mayHaveSplitNumber reports whether two adjacent cells could be the parts of a number with a decimal comma.
func mayHaveSplitNumber(row []string) bool {
	for i := 1; i < len(row); i++ {
		if isNumber(row[i-1]+","+row[i]) && isDigits(row[i]) {
			return true
		}
	}
	return false
}

// withRowNames returns the header with an empty name above the names of the rows.
func (h header) withRowNames() header {
	h.names = slices.Concat([]string{""}, h.names)
	h.index, h.width, h.named = h.index+1, h.width+1, h.named+1
	return h
}

// warnOfRowNumbers warns if the whole parts of a single column's numbers count the rows, as in 1,30 and
// 2,45 and 3,10. That is how write.table saves one column without quotes.
func (s *sheet) warnOfRowNumbers(c picked) {
	if s.width > 1 || s.Decimal != 0 || len(c.cells) < fewValues {
		return
	}
	var wholes []string
	for _, cell := range c.cells {
		whole, _, found := strings.Cut(cell, ",")
		if !found {
			return
		}
		wholes = append(wholes, whole)
	}
	if numbers := parseAll(wholes, '.'); len(numbers) == len(wholes) && countsUp(numbers) {
		s.warnf(c.lines[0], `%q is read as one number, but the parts before the commas count the rows; `+
			`if they are row numbers, name both columns in the header, and otherwise add decimal = ","`, c.cells[0])
	}
}
