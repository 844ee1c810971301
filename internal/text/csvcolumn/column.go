// Package csvcolumn reads numbers from a table as a spreadsheet saves it, and detects the separator
// and the decimal mark.
//
// [Read], in column.go, reads one column by its name. The header is the row that contains the name,
// and it also shows which separator is used (header.go).
//
// [ReadTable], in table.go, reads all columns. The first row of numbers shows the separator, and a
// header is optional (preamble.go). Leading columns that only label the rows are left out (index.go).
//
// In both, any rows above the header are a title, and are skipped. All the numbers together decide the
// decimal mark (number.go). If they are ambiguous, the result is an error, except that commas between
// the cells may settle it for the point.
package csvcolumn

import (
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/internal/text/nearest"
	"github.com/lockstep/lockstep/internal/text/textfile"
)

// MaxRows is the maximum number of rows below the header.
const MaxRows = 1_000_000

// A Column is the numbers below a name.
type Column struct {
	Values []float64
	Lines  []int // of each value
	// Gaps are the lines of the rows that are empty in this column, but not in all.
	Gaps []int
}

var columnWording = wording{
	scope: "column", notNumberAdvice: "empty the cell", where: "beside the column's name in the model", optionFormat: `decimal = "%c"`,
}

// summary matches the label of a row or column that sums up the others.
var summary = regexp.MustCompile(`(?i)^((grand )?totals?|sum|average|mean|summe|gesamt):?$`)

// A row whose label matches summary is an error if it is among the last summaryRows samples of a column.
const summaryRows = 8

// Read returns the column with the given name, from text whose lines end in "\n". The
// decimal mark is '.', ',', or 0 to detect it. An error is a [*textfile.Error].
func Read(text, name string, decimal byte) (Column, error) {
	h, err := findHeader(text, strings.TrimSpace(name))
	if err != nil {
		return Column{}, err
	}
	var c Column
	var cells []string
	summaryLabel, summaryAt := "", 0 // the label of the last row that looks like a total, and its index in cells
	for count := 0; ; count++ {
		row, err := h.rows.next()
		switch {
		case errors.Is(err, io.EOF) && len(cells) == 0:
			return Column{}, textfile.Errorf(h.line, "column %s has no numbers; put them below its name", nearest.Quote(name))
		case errors.Is(err, io.EOF) && summaryLabel != "" && len(cells)-summaryAt <= summaryRows:
			return Column{}, textfile.Errorf(c.Lines[summaryAt], "the row %q sums up the others, and is no sample; remove it", summaryLabel)
		case errors.Is(err, io.EOF):
			c.Values, err = columnWording.numbers(cells, func(i int) int { return c.Lines[i] }, decimal, h.rows.Comma == ',')
			return c, err
		case err != nil:
			return Column{}, err
		case count == MaxRows:
			return Column{}, textfile.Errorf(h.rows.line, "there are more rows than the limit of %d; use a sample of them", MaxRows)
		case h.overflows(row):
			return Column{}, textfile.Errorf(h.rows.line,
				"the row has %d cells, and the header names %d; put quotes around a cell with a %q in it, or name every column",
				len(row), h.named, h.rows.Comma)
		case h.index < len(row) && isFilled(row[h.index]):
			cells, c.Lines = append(cells, strings.Clone(row[h.index])), append(c.Lines, h.rows.line)
			if first := row[slices.IndexFunc(row, isFilled)]; summary.MatchString(first) {
				summaryLabel, summaryAt = strings.Clone(first), len(cells)-1
			}
		case slices.ContainsFunc(row, isFilled):
			c.Gaps = append(c.Gaps, h.rows.line)
		}
	}
}

// isFilled reports whether a cell has content. Separators do not count: when a file is read as a
// single column, an empty row of the spreadsheet is one cell of separators.
func isFilled(cell string) bool { return strings.Trim(cell, separators) != "" }

// overflows reports whether row has extra cells that suggest an unquoted separator inside a cell,
// which would have shifted the later cells.
func (h header) overflows(row []string) bool {
	if len(row) <= h.named {
		return false
	}
	if len(row) > h.width && slices.ContainsFunc(row[h.width:], isFilled) {
		return true
	}
	if h.rows.Comma != ',' {
		return false
	}
	// An unquoted decimal comma may also have pushed its digits into a column without a name,
	// or pushed an empty cell past the last column.
	splitAt := func(i int) bool { return isDigits(row[i-1]) && isDigits(row[i]) }
	return splitAt(h.named) || len(row) > h.width && splitAt(h.index+1)
}
