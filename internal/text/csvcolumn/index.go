package csvcolumn

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/lockstep/lockstep/internal/text/nearest"
)

// indexName also matches no name, and the one that pandas then makes up.
var indexName = regexp.MustCompile(`(?i)^[# ]*(|unnamed: \d+|[iknt]|n[or]\.?|` +
	`(it|iter|iteration|index|idx|id|row|step|superstep|round|cycle|window|tick|epoch|time|timestamp)s?` +
	`([ _]?(#|no\.?|nr\.?|num|number|id|index|\(.*\)))?)$`)

// A column that counts so many rows does not do it by chance.
const countedRows = 8

// labels returns how many leading columns are an index, as far as their names tell.
func (f Format) labels(names []string) (n int) {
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

// settleIndex leaves out a first column that counts the rows, and notes every index.
func (t *Table) settleIndex(top top) {
	const cure = "is left out as an index; --index=false keeps it"
	for i, name := range top.names[:top.labels] {
		t.Notes = append(t.Notes, fmt.Sprintf("column %d, %s, %s", i+1, nearest.Quote(name), cure))
	}
	first := make([]float64, len(t.Rows))
	for i, row := range t.Rows {
		first[i] = row[0]
	}
	if top.labels > 0 || len(t.Rows[0]) < 2 || len(first) < 3 || !countsUp(first) {
		return
	}
	stem := func(name string) string { return strings.TrimRight(name, "0123456789") }
	if len(first) < countedRows || top.names != nil && stem(top.names[0]) == stem(top.names[1]) {
		t.Notes = append(t.Notes, "column 1 counts the rows, but is read as data; --index leaves it out")
		return
	}
	for i, row := range t.Rows {
		t.Rows[i] = row[1:]
	}
	t.Notes = append(t.Notes, "column 1 counts the rows, and "+cure)
}

// countsUp reports whether numbers go up by 1, from 0 or 1 or, if they are many, from anywhere.
func countsUp(numbers []float64) bool {
	for i, x := range numbers {
		if x-numbers[0] != float64(i) {
			return false
		}
	}
	return numbers[0] == 0 || numbers[0] == 1 || len(numbers) >= countedRows
}
