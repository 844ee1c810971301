package csvcolumn

import (
	"encoding/csv"
	"errors"
	"io"
	"strings"

	"github.com/lockstep/lockstep/internal/text/textfile"
)

const maxRowBytes = 64 << 10

// rows reads a table row by row.
type rows struct {
	*csv.Reader // its field Comma is the separator, whichever that is
	source      *limitedText
	line        int   // the line on which the last row began
	tooLong     error // set by a row longer than maxRowBytes; next then returns it for ever
}

func newRows(text string, separator rune) *rows {
	source := &limitedText{text: text}
	r := csv.NewReader(source)
	r.Comma, r.FieldsPerRecord, r.ReuseRecord = separator, -1, true
	r.TrimLeadingSpace = separator != '\t' && separator != ' ' // otherwise empty cells would be skipped
	return &rows{Reader: r, source: source}
}

// next returns the cells of the next row, without the space around them. The slice is valid until the
// next call.
func (r *rows) next() ([]string, error) {
	if r.tooLong != nil {
		return nil, r.tooLong
	}
	start := r.InputOffset()
	r.source.end = int(start) + maxRowBytes
	row, err := r.Read()
	if errors.Is(err, errLongRow) || err != nil && int(r.InputOffset()) == r.source.end {
		r.line = 1 + strings.Count(r.source.text[:start], "\n")
		r.tooLong = textfile.Errorf(r.line, "the row is longer than the limit of %d KiB; close its quotes, and put each sample in a row of its own", maxRowBytes>>10)
		return nil, r.tooLong
	}
	if bad, ok := errors.AsType[*csv.ParseError](err); ok {
		r.line = bad.StartLine
		if !errors.Is(err, csv.ErrBareQuote) {
			return nil, textfile.Errorf(r.line, `a quote is not closed at the end of its cell; close it, and write "" for a quote inside`)
		}
		// A quote in the middle of a cell is harmless. To allow it everywhere would
		// let one that is never closed swallow the rows below.
		lenient := newRows(r.source.text[start:r.InputOffset()], r.Comma)
		lenient.LazyQuotes = true
		row, err = lenient.next()
	} else if err == nil {
		r.line, _ = r.FieldPos(0)
	}
	for i, cell := range row {
		row[i] = strings.TrimSpace(cell)
	}
	return row, err
}

// nextTrimmed is like next, but drops the empty cells at the end of the row, and those that result
// from aligning columns with spaces.
func (r *rows) nextTrimmed() ([]string, error) {
	row, err := r.next()
	if r.Comma == ' ' {
		row = filled(row)
	}
	for len(row) > 0 && !isFilled(row[len(row)-1]) {
		row = row[:len(row)-1]
	}
	return row, err
}

// A limitedText reads text up to the offset end, which the caller moves on for each row. That keeps an
// endless row from filling the memory.
type limitedText struct {
	text      string
	read, end int
}

var errLongRow = errors.New("the row is too long")

func (r *limitedText) Read(p []byte) (int, error) {
	switch {
	case r.read == len(r.text):
		return 0, io.EOF
	case r.read >= r.end:
		return 0, errLongRow
	}
	n := copy(p, r.text[r.read:min(r.end, len(r.text))])
	r.read += n
	return n, nil
}
