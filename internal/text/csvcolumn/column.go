package csvcolumn

import (
	"math"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/internal/text/nearest"
	"github.com/lockstep/lockstep/internal/text/textfile"
	"github.com/lockstep/lockstep/internal/text/timetext"
)

// A Query asks for a column of numbers or durations.
type Query struct {
	Source
	Units
	// Lines, unless it is nil, picks only among the rows that start on these lines, which are in order.
	// They are known to be data, so no footer is detected.
	Lines []int
	// Complete, unless it is empty, makes a missing value an error. It says why, as in "each period needs one".
	Complete string
	// Infinite accepts the cell "inf".
	Infinite bool
}

// Units says how to convert a column's durations to numbers.
type Units struct {
	// Result is the unit of the result, in seconds. If it is 0, a duration is an error.
	Result float64
	// Plain is the unit of the column's plain numbers, in seconds. If it is 0, they are not converted, and
	// only 0 may stand among durations.
	Plain float64
	Clock timetext.Clock
}

// A Column is the values below a name.
type Column struct {
	Values   []float64
	Lines    []int // of each value
	Warnings []textfile.Error
}

var columnWording = wording{
	scope: "column", notNumberAdvice: "empty the cell", where: "beside the file's name in the model", optionFormat: `decimal = "%c"`,
	clockAdvice: `add format = "m:ss" if it is minutes and seconds, or format = "h:mm" if it is hours and minutes`,
	mixedAdvice: `add the unit of the plain numbers, as in column_unit = "seconds"`,
}

// Read returns a column from text whose lines end in "\n". An error is a [*textfile.Error].
func Read(text string, q Query) (Column, error) {
	s, err := openSheet(text, q.Source)
	if err != nil {
		return Column{}, err
	}
	s.only = q.Lines
	var cells []string
	var lines, infinite []int
	var missing gaps
	label, labelAt := "", 0 // of the last row that calls itself a total, and its index in cells
	err = s.eachPicked(func(row []string, line int) {
		cell, first := cellAt(row, s.index), row[slices.IndexFunc(row, isFilled)]
		isSummary := !startsWithDigit(first) && summary.MatchString(first) && q.Lines == nil
		switch {
		case isMissing(cell) && isSummary:
			return
		case isMissing(cell):
			missing.add(cell, line)
			return
		case isSummary:
			label, labelAt = strings.Clone(first), len(cells)
		case q.Infinite && strings.EqualFold(cell, "inf"):
			cell, infinite = "0", append(infinite, len(cells))
		}
		last := &s.lastRows[len(cells)%footerRows]
		*last = append((*last)[:0], row...)
		cells, lines = append(cells, strings.Clone(cell)), append(lines, line)
	})
	if err != nil {
		return Column{}, err
	}
	if len(cells) == 0 {
		return Column{}, textfile.Errorf(s.line, "%s has no numbers; put them below its name", s.columnName())
	}
	w := columnWording
	if q.Complete != "" {
		w.notNumberAdvice = "leave out the row with where"
	}
	values, err := w.values(cells, func(i int) int { return lines[i] }, q.Decimal, s.separator == ',', q.Units)
	if err != nil {
		return Column{}, s.withAdvice(err, cells, lines)
	}
	n := len(cells)
	if q.Footer == nil && q.Lines == nil {
		if n = s.dataRows(values, lines); n < len(cells) {
			missing.dropFrom(lines[n])
		}
		if label != "" && labelAt < n && len(cells)-labelAt <= footerRows {
			return Column{}, textfile.Errorf(lines[labelAt], "the row %q seems to sum up the others, but %s is not their sum or mean; "+
				"add footer = %d to leave it out, or footer = 0 to keep it", label, nearest.Quote(cells[labelAt]), s.rowsFrom(lines[labelAt]))
		}
	}
	for _, i := range infinite {
		values.numbers[i] = math.Inf(1)
	}
	if q.Complete != "" {
		if err := s.checkComplete(q, missing, lines[:n]); err != nil {
			return Column{}, err
		}
	}
	s.warnOfGaps(missing, n)
	return Column{values.numbers[:n], lines[:n], s.warnings}, nil
}

// withAdvice improves the error about a cell that is not a number, if the cell is a timestamp, or is
// where a header or a footer would be.
func (s *sheet) withAdvice(err error, cells []string, lines []int) error {
	i := slices.IndexFunc(cells, func(cell string) bool { return !isNumber(cell) && !isDuration(cell) })
	switch {
	case i < 0 || !strings.HasPrefix(err.Error(), nearest.Quote(cells[i])+" is not a number;"):
		return err
	case isTimestamp(cells[i]):
		advice := "add timestamps = true"
		if s.Column != "" {
			advice = "write timestamps = " + nearest.Quote(s.Column) + " in place of column"
		}
		return textfile.Errorf(lines[i], "%s is a timestamp, and not a number or a duration; for the times of arrivals, %s", nearest.Quote(cells[i]), advice)
	case i == 0 && s.Column == "":
		return textfile.Errorf(lines[i], "%v; if it is the column's name, add column = %s", err, nearest.Quote(cells[i]))
	case i > 0 && len(cells)-i <= footerRows:
		return textfile.Errorf(lines[i], "%v; footer = N leaves out the last N rows", err)
	}
	return err
}

// checkComplete returns an error if a value is missing. In a file of one column, an empty line is a
// missing value too.
func (s *sheet) checkComplete(q Query, missing gaps, lines []int) error {
	if len(missing.lines) > 0 {
		advice := "write a number"
		if q.Lines != nil {
			advice += ", or leave out that arrival with where"
		} else if missing.lines[0] > lines[len(lines)-1] {
			advice += ", or leave out the last N rows with footer = N"
		}
		return textfile.Errorf(missing.lines[0], "%s, and %s; %s", missing.describe(s), q.Complete, advice)
	}
	if q.Lines != nil || len(q.Where) > 0 || len(filled(s.names)) > 1 {
		return nil
	}
	previous := s.line
	for _, line := range lines {
		if line > previous+1 {
			return textfile.Errorf(previous+1, "the row is empty, and %s; write a number, or remove the row", q.Complete)
		}
		previous = line
	}
	return nil
}
