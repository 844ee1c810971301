package csvcolumn

import (
	"encoding/csv"
	"errors"
	"strings"

	"github.com/lockstep/lockstep/internal/textfile"
)

const maxRowBytes = 64 << 10

// rows reads a table row by row.
type rows struct {
	*csv.Reader
	text string
	line int // on which the last row began
}

func newRows(text string, separator rune) *rows {
	r := csv.NewReader(strings.NewReader(text))
	r.Comma, r.FieldsPerRecord, r.ReuseRecord = separator, -1, true
	r.TrimLeadingSpace = separator != '\t' && separator != ' ' // or it would swallow empty cells
	return &rows{Reader: r, text: text}
}

// next returns the trimmed cells of the next row, which last until the next call.
func (r *rows) next() ([]string, error) {
	start := r.InputOffset()
	row, err := r.Read()
	if bad, ok := errors.AsType[*csv.ParseError](err); ok {
		r.line = bad.StartLine
		if !errors.Is(err, csv.ErrBareQuote) {
			return nil, textfile.Errorf(r.line, `a quote is not closed at the end of its cell; close it, and write "" for a quote inside`)
		}
		// A quote in the middle of a cell is harmless. To allow it everywhere would
		// let one that is never closed swallow the rows below.
		lenient := newRows(r.text[start:r.InputOffset()], r.Comma)
		lenient.LazyQuotes = true
		row, err = lenient.Read()
	} else if err == nil {
		r.line, _ = r.FieldPos(0)
	}
	for i, cell := range row {
		row[i] = strings.TrimSpace(cell)
	}
	return row, err
}

// checkLengths keeps one endless row from filling the memory with cells.
func checkLengths(text string) error {
	number := 0
	for line := range strings.Lines(text) {
		if number++; len(line) > maxRowBytes {
			return textfile.Errorf(number, "the line is longer than the limit of %d KiB; put each sample in a row of its own", maxRowBytes>>10)
		}
	}
	return nil
}
