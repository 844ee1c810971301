// Package csvcolumn reads numbers from a table as a spreadsheet saves it: one column by
// its name, or all of them.
//
// For one column, the header is the row that has its name, and also shows the separator.
// For all, the first row of numbers shows it, and there need be no header. What is above
// the header is a title. All the numbers together decide the decimal mark, and where they
// leave a doubt the result is an error, never a guess.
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

// MaxRows is the most rows below the header.
const MaxRows = 1_000_000

// A Column is the numbers below a name.
type Column struct {
	Values []float64
	Lines  []int // of each value
	// Gaps are the lines of the rows that have other cells, but none in this column.
	Gaps []int
}

var columnWording = wording{
	whole: "column", otherCure: "empty the cell", where: "beside the column's name in the model", given: `decimal = "%c"`,
}

var summary = regexp.MustCompile(`(?i)^((grand )?totals?|sum|average|mean|summe|gesamt):?$`)

// summaryRows is how near the end a summary is looked for.
const summaryRows = 8

// Read returns the column of that name, from text whose lines end in "\n". The
// decimal mark is '.', ',', or 0 to find it out. An error is a [*textfile.Error].
func Read(text, name string, decimal byte) (Column, error) {
	h, err := findHeader(text, strings.TrimSpace(name))
	if err != nil {
		return Column{}, err
	}
	var c Column
	var cells []string
	label, labelled := "", 0 // of the last row that looks like a summary, and its place among the cells
	for count := 0; ; count++ {
		row, err := h.rows.next()
		switch {
		case errors.Is(err, io.EOF) && len(cells) == 0:
			return Column{}, textfile.Errorf(h.line, "column %s has no numbers; put them below its name", nearest.Quote(name))
		case errors.Is(err, io.EOF) && label != "" && len(cells)-labelled <= summaryRows:
			return Column{}, textfile.Errorf(c.Lines[labelled], "the row %q sums up the others, and is no sample; remove it", label)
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
				label, labelled = strings.Clone(first), len(cells)-1
			}
		case slices.ContainsFunc(row, isFilled):
			c.Gaps = append(c.Gaps, h.rows.line)
		}
	}
}

// isFilled is false for separators too, which an empty row leaves in a single column.
func isFilled(cell string) bool { return strings.Trim(cell, separators) != "" }

// overflows reports whether a separator inside a cell may have moved the cells of a row.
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
	// A decimal comma may also have pushed its digits into a column without a name,
	// or an empty cell over the edge.
	splitAt := func(i int) bool { return isDigits(row[i-1]) && isDigits(row[i]) }
	return splitAt(h.named) || len(row) > h.width && splitAt(h.index+1)
}
