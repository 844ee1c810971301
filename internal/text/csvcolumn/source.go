package csvcolumn

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/internal/text/nearest"
	"github.com/lockstep/lockstep/internal/text/textfile"
)

// MaxRows is the maximum number of rows below the header.
const MaxRows = 1_000_000

// A Source says which cells of a file to read.
type Source struct {
	// Column is the name at the top of the column, or "" for the only column of the file.
	Column string
	// Where picks the rows that meet all its conditions. It needs a Column.
	Where []Condition
	// Footer is the number of rows at the end that are not data, not counting empty ones. If it is nil,
	// they are detected.
	Footer  *int
	Decimal byte // '.' or ',', or 0 to detect it
}

// A sheet is a file whose header has been found.
type sheet struct {
	Source
	header
	filter   filter
	only     []int // unless it is nil, the lines of the only rows that may be picked
	start    int   // the first line below the totals that are above the data, or 0
	end      int   // the first line of a footer that the Source states, or 0
	warnings []textfile.Error
	// lastRows has the rows of the last values that [Read] met, each at its index modulo footerRows.
	lastRows [footerRows][]string
}

func openSheet(text string, source Source) (s *sheet, err error) {
	s = &sheet{Source: source}
	if s.Column = strings.TrimSpace(s.Column); s.Column == "" {
		s.header, s.warnings, err = findOnlyColumn(text, s.Decimal)
	} else {
		s.header, err = findHeader(text, s.Column)
	}
	if err != nil {
		return nil, err
	}
	s.warnIfHeaderIsData()
	if s.filter, err = newFilter(s.header, s.Where, s.Decimal); err != nil {
		return nil, err
	}
	if s.Footer != nil && *s.Footer > 0 {
		var lines []int
		err := s.eachRow(func(_ []string, line int) error { lines = append(lines, line); return nil })
		if err != nil {
			return nil, err
		}
		if *s.Footer >= len(lines) {
			return nil, textfile.Errorf(s.line, "footer is %d, which leaves none of the %d rows; use fewer", *s.Footer, len(lines))
		}
		s.end = lines[len(lines)-*s.Footer]
	}
	return s, nil
}

func (s *sheet) warnf(line int, format string, args ...any) {
	s.warnings = append(s.warnings, textfile.Error{Line: line, Message: fmt.Sprintf(format, args...)})
}

// columnName returns the words by which a message refers to the column.
func (s *sheet) columnName() string {
	if s.Column == "" {
		return "the column"
	}
	return "column " + nearest.Quote(s.Column)
}

// eachRow calls visit for each row between the header and the footer that is not empty, and stops at the
// first error. The row is valid only during the call.
func (s *sheet) eachRow(visit func(row []string, line int) error) error {
	r := s.body()
	for count := 0; ; count++ {
		row, err := r.next()
		switch {
		case errors.Is(err, io.EOF), s.end > 0 && r.line >= s.end:
			return nil
		case err != nil:
			return err
		case count == MaxRows:
			return textfile.Errorf(r.line, "there are more rows than the limit of %d; use a sample of them", MaxRows)
		case r.line >= s.start && slices.ContainsFunc(row, isFilled):
			if err := visit(row, r.line); err != nil {
				return err
			}
		}
	}
}

// eachPicked is like eachRow for the rows that meet the conditions, and checks that their cells are under
// the right names.
func (s *sheet) eachPicked(visit func(row []string, line int)) error {
	count := 0
	err := s.eachRow(func(row []string, line int) error {
		if _, listed := slices.BinarySearch(s.only, line); s.only != nil && !listed {
			return nil
		}
		meets, err := s.filter.check(row, line)
		if err != nil {
			return err
		}
		if s.overflows(row) && (meets || s.filter.meetsIfShifted(row, len(row)-s.named)) {
			if s.Column == "" {
				return textfile.Errorf(line, "the row has several cells, and those above have one; give the columns names, and add column")
			}
			advice := "name every column"
			if count == 0 && len(row) == s.width+1 {
				advice += fmt.Sprintf("; if the rows start with their names, as from R, start the header with a %q", s.separator)
			}
			return textfile.Errorf(line, "the row has %d cells, and the header names %d; put quotes around a cell with a %q in it, or %s",
				len(row), s.named, s.separator, advice)
		}
		if meets {
			count++
			visit(row, line)
		}
		return nil
	})
	if err != nil {
		return err
	}
	warnings, err := s.filter.unmatched(count, s.line)
	s.warnings = append(s.warnings, warnings...)
	return err
}

// missingRows lists the picked rows that have no value in the column.
type missingRows struct {
	lines []int
	first string // what the first of them has instead, or "" if its cell is empty
}

func (m *missingRows) add(cell string, line int) {
	if len(m.lines) == 0 && isFilled(cell) {
		m.first = strings.Clone(cell)
	}
	m.lines = append(m.lines, line)
}

// dropFrom forgets the rows from a line on.
func (m *missingRows) dropFrom(line int) {
	i, _ := slices.BinarySearch(m.lines, line)
	m.lines = m.lines[:i]
}

// describe returns a clause about the first row.
func (m missingRows) describe(s *sheet) string {
	if m.first == "" {
		return s.columnName() + " is empty in this row"
	}
	return fmt.Sprintf("%s has %s in this row", s.columnName(), nearest.Quote(m.first))
}

// warnOfMissing adds a warning if there are such rows beside the given number of values.
func (s *sheet) warnOfMissing(m missingRows, values int) {
	if len(m.lines) > 0 {
		s.warnf(m.lines[0], "%s, which is left out (such rows: %d of %d)", m.describe(s), len(m.lines), len(m.lines)+values)
	}
}
