package csvcolumn

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/lockstep/lockstep/internal/text/nearest"
)

// An index is a leading column that only labels the rows, such as a row number or a time. It is not
// data.

// indexName matches the name of a column that only labels the rows. It also matches an empty name, and
// the "Unnamed: 0" that pandas makes of one.
var indexName = regexp.MustCompile(`(?i)^[# ]*(|unnamed: \d+|[iknt]|n[or]\.?|` +
	`(it|iter|iteration|index|idx|id|row|step|superstep|round|cycle|window|tick|epoch|time|timestamp)s?` +
	`([ _]?(#|no\.?|nr\.?|num|number|id|index|\(.*\)))?)$`)

// A column that counts up over countedRows rows or more is taken not to do so by chance.
const countedRows = 8

// indexColumns returns how many leading columns are an index, judging by their names and by f.Index.
func (f Format) indexColumns(names []string) (n int) {
	for n < len(names) && indexName.MatchString(names[n]) {
		n++
	}
	switch {
	case f.Index == nil:
		return n
	case *f.Index:
		return max(n, 1)
	}
	return 0
}

// noteAndDropIndex adds a note for each column that was left out as an index because of its name. If no column
// was, and the first column counts the rows, it removes that column from t.Rows. When in doubt it keeps
// the column, and only adds a note.
func (t *Table) noteAndDropIndex(preamble preamble) {
	const leftOut = "is left out as an index; --index=false keeps it"
	for i, name := range preamble.names[:preamble.indexColumns] {
		t.Notes = append(t.Notes, fmt.Sprintf("column %d, %s, %s", i+1, nearest.Quote(name), leftOut))
	}
	first := make([]float64, len(t.Rows))
	for i, row := range t.Rows {
		first[i] = row[0]
	}
	if preamble.indexColumns > 0 || len(t.Rows[0]) < 2 || len(first) < 3 || !countsUp(first) {
		return
	}
	// Names such as p0 and p1 show that the first column is data like the second.
	stem := func(name string) string { return strings.TrimRight(name, "0123456789") }
	if len(first) < countedRows || preamble.names != nil && stem(preamble.names[0]) == stem(preamble.names[1]) {
		t.Notes = append(t.Notes, "column 1 counts the rows, but is read as data; --index leaves it out")
		return
	}
	for i, row := range t.Rows {
		t.Rows[i] = row[1:]
	}
	t.Notes = append(t.Notes, "column 1 counts the rows, and "+leftOut)
}

// countsUp reports whether the numbers go up in steps of 1. Fewer than countedRows must also start at
// 0 or 1.
func countsUp(numbers []float64) bool {
	for i, x := range numbers {
		if x-numbers[0] != float64(i) {
			return false
		}
	}
	return numbers[0] == 0 || numbers[0] == 1 || len(numbers) >= countedRows
}
