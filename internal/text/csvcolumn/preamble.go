package csvcolumn

import (
	"errors"
	"io"
	"regexp"
	"slices"

	"github.com/lockstep/lockstep/internal/text/textfile"
)

// tableSeparators are tried in this order. The comma and the space come last, since they may also be
// part of a number.
const tableSeparators = ";\t|, "

// A preamble describes the rows above the numbers of a table: a title, a header, both or neither.
type preamble struct {
	text         string // the whole table
	separator    rune
	height       int      // the number of rows in the preamble
	names        []string // the cells of the header, or nil if there is none
	line         int      // of the header
	indexColumns int      // the number of leading columns that are an index

	// The next two describe the row by which the separator is judged. That is the first row that has only
	// numbers or, if there is none, the first that has any.
	numbers     int  // how many numbers the row has
	onlyNumbers bool // it has only numbers
}

// findPreamble finds a table's separator and preamble. It uses the first separator that yields a row of
// several numbers. If none does, the table has a single column or an error, and the separator that finds
// the most numbers gives the best message.
func findPreamble(text string, f Format) (preamble, error) {
	text, candidates := declared(text, tableSeparators)
	var best preamble
	var tooLong error
	for _, separator := range candidates {
		p, err := scanPreamble(text, separator, f)
		if err != nil {
			tooLong = err
		}
		switch {
		case best.onlyNumbers && separator == rune(f.Decimal):
			// It is a single column, with decimal commas.
		case p.onlyNumbers && p.indexColumns+p.numbers > 1:
			return p, nil
		case p.onlyNumbers && (!best.onlyNumbers || separator == ','): // prefer the comma, or a ragged table would pass for one column with decimal commas
			best = p
		case !best.onlyNumbers && p.numbers > best.numbers:
			best = p
		}
	}
	switch {
	case best.numbers > 0:
		return best, nil
	case tooLong != nil:
		return best, tooLong
	}
	return best, textfile.Errorf(0, "there are no numbers; write rows such as 12,7,9, from one of the first %d lines on", headerRows)
}

// scanPreamble finds the preamble with one separator, by reading down to the first row of numbers. A row
// that is neither a title nor a header is left to the body of the table, so that an error in it is
// reported, and the row is not silently lost. The only error is for a row that is too long.
func scanPreamble(text string, separator rune, f Format) (preamble, error) {
	p := preamble{text: text, separator: separator, indexColumns: f.indexColumns(nil)}
	r := newRows(text, separator)
	for i := 0; i < headerRows && !p.onlyNumbers; i++ {
		row, err := r.nextTrimmed()
		if errors.Is(err, io.EOF) {
			break
		}
		switch onlyWords := !slices.ContainsFunc(row, numeric.MatchString); {
		case r.tooLong != nil:
			return p, r.tooLong
		case err != nil:
			p.numbers = max(p.numbers, 1) // a malformed row may contain numbers; a later header resets this
		case onlyWords && len(row) == len(p.names) && p.numbers == 0 && p.indexColumns > f.indexColumns(row):
			p.height = i + 1 // a row of units, which must not replace a header that names an index
		case len(row) > 1 && (onlyWords || isNumberedHeader(row)): // a header
			p.height, p.names, p.line, p.indexColumns, p.numbers = i+1, slices.Clone(row), r.line, f.indexColumns(row), 0
		case !onlyWords: // a row of the body
			data := row[min(p.indexColumns, len(row)-1):]
			p.onlyNumbers = !slices.ContainsFunc(data, func(cell string) bool { return !isNumber(cell) && !isDuration(cell) })
			if p.onlyNumbers || p.numbers == 0 {
				p.numbers = len(slices.DeleteFunc(data, func(cell string) bool { return !numeric.MatchString(cell) }))
			}
		case p.names == nil && p.numbers == 0: // a title
			p.height = i + 1
		}
	}
	return p, nil
}

// numeric matches a cell that is meant as a number, or as a missing one.
var numeric = regexp.MustCompile(`(?i)^[-+−]?([.,]?\d|(nan|inf|infinity|na|#?n/a|null|none)$)`)

// isNumberedHeader recognizes a header that numbers its columns, such as "iteration,1,2" or the ",0,1"
// that pandas writes.
func isNumberedHeader(row []string) bool {
	if row[0] != "" {
		return indexName.MatchString(row[0])
	}
	numbers := parseAll(row[1:], '.')
	return len(numbers) == len(row)-1 && numbers[0] == 0 && countsUp(numbers)
}
