package csvcolumn

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/internal/text/nearest"
	"github.com/lockstep/lockstep/internal/text/textfile"
)

// MaxCells is the maximum number of numbers in a [Table].
const MaxCells = 8_000_000

// A Table is rows of numbers, all of one length.
type Table struct {
	Rows  [][]float64
	Lines []int // of each row
	// Notes tell the user of a row that may be a header and, if Format.Index is nil, of a column that is
	// or may be an index.
	Notes []string
}

// A Format states what a table may leave ambiguous. With its zero value, both fields are detected.
// Errors and notes refer to the fields as --decimal and --index.
type Format struct {
	Decimal byte  // '.' or ','
	Index   *bool // false: keep every column; true: drop the first, or all leading columns that have the names of an index
}

var tableWording = wording{scope: "table", notNumberAdvice: "remove its row or column", where: "to the command", optionFormat: "--decimal=%c"}

// maxTableMiB is the size of the largest file that [ReadTableFile] reads.
const maxTableMiB = 64

// ReadTableFile is [ReadTable] for a file in any encoding that [textfile.DecodeLegacy] knows. Its errors
// do not name the file.
func ReadTableFile(path string, f Format) (Table, error) {
	data, err := textfile.Read(path, maxTableMiB)
	if err != nil {
		return Table{}, err
	}
	text, err := textfile.DecodeLegacy(data)
	if err != nil {
		return Table{}, err
	}
	return ReadTable(text, f)
}

// ReadTable returns all columns but any leading index columns, from text whose lines end in "\n".
// An error is a [*textfile.Error].
func ReadTable(text string, f Format) (Table, error) {
	preamble, err := findPreamble(text, f)
	if err != nil {
		return Table{}, err
	}
	if err := preamble.checkNames(f); err != nil {
		return Table{}, err
	}
	cells, lines, err := preamble.body()
	if err != nil {
		return Table{}, err
	}
	width := len(cells) / len(lines)
	// A comma-separated table without a comma in any number uses decimal points.
	if f.Decimal == 0 && preamble.separator == ',' && !slices.ContainsFunc(cells, notWithPoint) {
		f.Decimal = '.'
	}
	values, err := tableWording.numbers(cells, func(i int) int { return lines[i/width] }, f.Decimal, preamble.separator == ',')
	if err != nil {
		return Table{}, err
	}
	t := Table{Rows: slices.Collect(slices.Chunk(values, width)), Lines: lines}
	if preamble.names == nil && width > 2 && countsUp(t.Rows[0]) {
		t.Notes = append(t.Notes, fmt.Sprintf("line %d is read as data; if it numbers the columns, remove it", lines[0]))
	}
	if f.Index == nil {
		t.noteAndDropIndex(preamble)
	}
	return t, nil
}

// notWithPoint reports whether a cell has a comma, or is no number if the decimal mark is a point. It is
// false for a plain whole number.
func notWithPoint(cell string) bool {
	_, ok := parse(cell, '.')
	return !ok || strings.Contains(cell, ",")
}

var (
	// extreme matches the name of a column that is computed from the others, such as their maximum.
	extreme = regexp.MustCompile(`(?i)^(max|min|maximum|minimum|total)([ _]\D*)?$`)
	// longForm matches a name that suggests a row for each processor, such as "worker". The caller,
	// lockstep parallel speculate, needs a column for each.
	longForm = regexp.MustCompile(`(?i)^(processor|worker|cpu|core|thread)([ _]?id)?$`)
)

// checkNames rejects a column whose name shows that it is not data.
func (p preamble) checkNames(f Format) error {
	for _, name := range p.names[min(p.indexColumns, len(p.names)):] {
		switch {
		case summary.MatchString(name), extreme.MatchString(name):
			return textfile.Errorf(p.line, "the column %q sums up the others; remove it", name)
		case len(p.names) > 1 && longForm.MatchString(name):
			return textfile.Errorf(p.line, "the column %q suggests a row for each %s; give each one a column of its own, or rename this one", name, strings.ToLower(name))
		case f.Index == nil && len(name) > 1 && indexName.MatchString(name):
			return textfile.Errorf(p.line, "the column %s looks like an index; put it first, or add --index=false if it is data", nearest.Quote(name))
		}
	}
	return nil
}

// body returns the cells below the preamble, without the index columns, and the line of each row.
func (p preamble) body() (cells []string, lines []int, _ error) {
	r := newRows(p.text, p.separator)
	for range p.height {
		_, _ = r.next() // a title need not be well formed
	}
	width, widthLine := len(p.names), p.line
	for count := 0; ; count++ {
		row, err := r.nextTrimmed()
		if width == 0 {
			width, widthLine = len(row), r.line
		}
		switch {
		case errors.Is(err, io.EOF):
			return cells, lines, nil
		case err != nil:
			return nil, nil, err
		case count == MaxRows || len(cells)+len(row)-p.indexColumns > MaxCells:
			return nil, nil, textfile.Errorf(r.line, "the table is over the limit of %d rows or %d numbers; use a part of it", MaxRows, MaxCells)
		case len(row) == 0:
			continue
		case summary.MatchString(row[0]):
			return nil, nil, textfile.Errorf(r.line, "the row %q sums up the others; remove it", row[0])
		case len(row) != width:
			return nil, nil, textfile.Errorf(r.line, "the row ends at column %d, and line %d at column %d; give every row one number for each column", len(row), widthLine, width)
		case width <= p.indexColumns:
			return nil, nil, textfile.Errorf(r.line, "the table has only an index; put columns of numbers beside it, or add --index=false")
		}
		if i := slices.Index(row[p.indexColumns:], ""); i >= 0 {
			return nil, nil, textfile.Errorf(r.line, "column %d is empty; write 0 if that is meant", p.indexColumns+i+1)
		}
		cells, lines = append(cells, row[p.indexColumns:]...), append(lines, r.line)
	}
}
