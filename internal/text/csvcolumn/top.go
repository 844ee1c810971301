package csvcolumn

import (
	"errors"
	"io"
	"regexp"
	"slices"

	"github.com/lockstep/lockstep/internal/text/textfile"
)

// In this order, since a comma or a space may also be part of a number.
const tableSeparators = ";\t|, "

// A top is what stands above the numbers of a table: a title, a header, both or neither.
type top struct {
	text      string
	separator rune
	height    int      // in rows
	names     []string // or nil
	line      int      // of the names
	labels    int      // the leading columns that are an index

	// Of the row that shows the separator: the first that has numbers only, or if there is
	// none the first that has any.
	numbers int
	clean   bool
}

// findTop takes the first separator that gives a row of several numbers. Without one, the
// table has a single column or a fault, and the separator that finds most numbers shows it best.
func findTop(text string, f Format) (top, error) {
	text, candidates := declared(text, tableSeparators)
	var best top
	var tooLong error
	for _, separator := range candidates {
		t, err := scanTop(text, separator, f)
		if err != nil {
			tooLong = err
		}
		switch {
		case best.clean && separator == rune(f.Decimal):
			// It is a single column, with decimal commas.
		case t.clean && t.labels+t.numbers > 1:
			return t, nil
		case t.clean && (!best.clean || separator == ','): // or a ragged table would pass for decimal commas
			best = t
		case !best.clean && t.numbers > best.numbers:
			best = t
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

// scanTop reads down to the first row of numbers. A row that is neither a title nor a
// header is left to the body, so that a fault in it is reported and the row is not lost.
func scanTop(text string, separator rune, f Format) (top, error) {
	t := top{text: text, separator: separator, labels: f.labels(nil)}
	r := newRows(text, separator)
	for i := 0; i < headerRows && !t.clean; i++ {
		row, err := r.nextTrimmed()
		if errors.Is(err, io.EOF) {
			break
		}
		switch words := !slices.ContainsFunc(row, numeric.MatchString); {
		case r.tooLong != nil:
			return t, r.tooLong
		case err != nil:
			t.numbers = max(t.numbers, 1) // unless a header follows, it may hide some
		case words && len(row) == len(t.names) && t.numbers == 0 && t.labels > f.labels(row):
			t.height = i + 1 // it has units, and must not hide that the header names an index
		case len(row) > 1 && (words || isNumberedHeader(row)):
			t.height, t.names, t.line, t.labels, t.numbers = i+1, slices.Clone(row), r.line, f.labels(row), 0
		case !words:
			data := row[min(t.labels, len(row)-1):]
			t.clean = !slices.ContainsFunc(data, func(cell string) bool { return !isNumber(cell) })
			if t.clean || t.numbers == 0 {
				t.numbers = len(slices.DeleteFunc(data, func(cell string) bool { return !numeric.MatchString(cell) }))
			}
		case t.names == nil && t.numbers == 0:
			t.height = i + 1
		}
	}
	return t, nil
}

// numeric matches a cell that is meant for a number, or for the lack of one.
var numeric = regexp.MustCompile(`(?i)^[-+−]?([.,]?\d|(nan|inf|infinity|na|#?n/a|null|none)$)`)

// isNumberedHeader knows "iteration,1,2", and the ",0,1" that pandas writes.
func isNumberedHeader(row []string) bool {
	if row[0] != "" {
		return indexName.MatchString(row[0])
	}
	numbers := parseAll(row[1:], '.')
	return len(numbers) == len(row)-1 && numbers[0] == 0 && countsUp(numbers)
}
