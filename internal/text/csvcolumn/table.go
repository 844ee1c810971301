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
	// Notes tell the user of durations, of a row that may be a header and, unless the Format settles it, of
	// an index or a footer.
	Notes []string
}

// A Format states what a table may leave ambiguous. With its zero value, all fields are detected.
// Errors and notes refer to the fields as --decimal, --index and --footer.
type Format struct {
	Decimal byte  // '.' or ','
	Index   *bool // false: keep every column; true: drop the first, or all leading columns that have the names of an index
	Footer  *int  // the number of rows at the end that are not data, not counting empty ones
}

var tableWording = wording{
	scope: "table", notNumberAdvice: "remove its row or column", where: "to the command", optionFormat: "--decimal=%c",
	clockAdvice: "write hours, minutes and seconds, as in 0:02:30", mixedAdvice: "use the one or the other in the whole table",
}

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
	cells, labels, lines, err := preamble.body(f.Footer)
	if err != nil {
		return Table{}, err
	}
	width := len(cells) / len(lines)
	// A comma-separated table without a comma in any number uses decimal points.
	if f.Decimal == 0 && preamble.separator == ',' && !slices.ContainsFunc(cells, notWithPoint) {
		f.Decimal = '.'
	}
	v, err := tableWording.values(cells, func(i int) int { return lines[i/width] }, f.Decimal, preamble.separator == ',', Units{Result: 1})
	if err != nil {
		return Table{}, err
	}
	t := Table{Rows: slices.Collect(slices.Chunk(v.numbers, width)), Lines: lines}
	if v.hasDurations {
		t.Notes = append(t.Notes, "the durations are read as seconds")
	}
	if f.Footer == nil {
		if err := t.dropFooter(v, labels); err != nil {
			return Table{}, err
		}
	}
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

// below returns a reader of the rows below the preamble.
func (p preamble) below() *rows {
	return header{text: p.text, separator: p.separator, height: p.height}.body()
}

// countRows counts the rows below the preamble that are not empty, up to the first that is malformed.
func (p preamble) countRows() (count int) {
	for r := p.below(); ; {
		row, err := r.nextTrimmed()
		if err != nil {
			return count
		}
		if len(row) > 0 {
			count++
		}
	}
}

// body returns the cells between the preamble and the footer, without the index columns. For each row it
// also returns the first index cell, if there is an index, and the line.
func (p preamble) body(footer *int) (cells, labels []string, lines []int, _ error) {
	wanted := -1
	if footer != nil && *footer > 0 {
		rows := p.countRows()
		if wanted = rows - *footer; wanted < 1 {
			return nil, nil, nil, textfile.Errorf(0, "--footer is %d, which leaves none of the %d rows; use fewer", *footer, rows)
		}
	}
	r := p.below()
	width, widthLine := len(p.names), p.line
	for count := 0; ; count++ {
		row, err := r.nextTrimmed()
		if width == 0 {
			width, widthLine = len(row), r.line
		}
		switch {
		case errors.Is(err, io.EOF), len(lines) == wanted:
			return cells, labels, lines, nil
		case err != nil:
			return nil, nil, nil, err
		case count == MaxRows || len(cells)+len(row)-p.indexColumns > MaxCells:
			return nil, nil, nil, textfile.Errorf(r.line, "the table is over the limit of %d rows or %d numbers; use a part of it", MaxRows, MaxCells)
		case len(row) == 0:
			continue
		case (p.indexColumns == 0 || len(row) != width) && summary.MatchString(row[0]):
			return nil, nil, nil, summaryRowError(r.line, row[0])
		case len(row) != width:
			return nil, nil, nil, textfile.Errorf(r.line, "the row ends at column %d, and line %d at column %d; give every row one number for each column", len(row), widthLine, width)
		case width <= p.indexColumns:
			return nil, nil, nil, textfile.Errorf(r.line, "the table has only an index; put columns of numbers beside it, or add --index=false")
		}
		if i := slices.IndexFunc(row[p.indexColumns:], isMissing); i >= 0 {
			content := "is empty"
			if cell := row[p.indexColumns+i]; cell != "" {
				content = "has " + nearest.Quote(cell)
			}
			return nil, nil, nil, textfile.Errorf(r.line, "column %d %s; write 0 if that is meant", p.indexColumns+i+1, content)
		}
		if p.indexColumns > 0 {
			labels = append(labels, row[0])
		}
		cells, lines = append(cells, row[p.indexColumns:]...), append(lines, r.line)
	}
}
