package csvcolumn

import (
	"math"
	"slices"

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
	// Gaps says that the values are the gaps between arrivals. It changes only the advice about a timestamp.
	Gaps bool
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
	Values       []float64
	Lines        []int // of each value
	HasDurations bool  // some cells are durations, and not plain numbers
	Warnings     []textfile.Error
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
	c, values, err := s.readValues(q)
	if err != nil {
		return Column{}, err
	}
	n := len(c.cells)
	if q.Footer == nil && q.Lines == nil {
		if n = s.dataRows(values, c.lines); n < len(c.cells) {
			c.missing.dropFrom(c.lines[n])
		}
		if last := c.lastSummary; last.index > 0 && last.index < n && len(c.cells)-last.index <= footerRows {
			line := c.lines[last.index]
			return Column{}, textfile.Errorf(line, "the row %q seems to sum up the others, but %s is not the sum or mean of those above it; "+
				"remove it, or add footer = %d to leave out the rows from here on, or footer = 0 to keep it", last.text, nearest.Quote(c.cells[last.index]), s.rowsFrom(line))
		}
	}
	if q.detectsTotals() {
		s.warnOfKeptTotals(c, values, n)
	}
	for _, i := range c.infinite {
		values.numbers[i] = math.Inf(1)
	}
	if q.Complete != "" {
		if err := s.checkComplete(q, c.missing, c.lines[:n]); err != nil {
			return Column{}, err
		}
	}
	s.warnOfMissing(c.missing, n)
	s.warnOfRowNumbers(c)
	return Column{values.numbers[:n], c.lines[:n], values.hasDurations, s.warnings}, nil
}

// detectsTotals reports whether rows above any footer may be totals. A footer of 0 says that all rows are data.
func (q Query) detectsTotals() bool { return q.Lines == nil && (q.Footer == nil || *q.Footer > 0) }

// readValues picks and parses the cells below any totals at the top.
func (s *sheet) readValues(q Query) (picked, values, error) {
	earlier := len(s.warnings)
	c, err := s.pick(q)
	if err != nil {
		return c, values{}, err
	}
	if err := s.checkLoneCommas(c); err != nil {
		return c, values{}, err
	}
	w := columnWording
	if q.Complete != "" {
		w.notNumberAdvice = "leave out the row with where"
	}
	v, err := w.values(c.cells, func(i int) int { return c.lines[i] }, q.Decimal, s.separator == ',', q.Units)
	if err != nil {
		return c, v, s.withAdvice(err, c, q.Gaps)
	}
	if !q.detectsTotals() {
		return c, v, nil
	}
	ofPicking := len(s.warnings)
	if count := s.totalsAbove(c, v); count > 0 {
		// The totals would be false evidence about a footer, so the rows are picked again without them.
		s.start, s.warnings = c.lines[count-1]+1, slices.Delete(s.warnings, earlier, ofPicking)
		v.numbers, v.cells = v.numbers[count:], v.cells[count:]
		c, err = s.pick(q)
	}
	return c, v, err
}

// checkComplete returns an error if a value is missing. In a file of one column, an empty line is a
// missing value too.
func (s *sheet) checkComplete(q Query, missing missingRows, lines []int) error {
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
