package csvcolumn

import (
	"fmt"
	"slices"

	"github.com/lockstep/lockstep/internal/text/textfile"
)

// dropFooter removes the last rows of the table if they sum up the others, and notes that. Such rows are
// a total, whose every value is the sum of its column, and rows of means or the like. The labels are the
// first index cells of the rows, or nil if there is no index.
func (t *Table) dropFooter(v values, labels []string) error {
	height, width := len(t.Rows), len(t.Rows[0])
	first := max(1, height-footerRows)
	// The footer starts at some row n, and has its total at row n+i. Each column strikes out possibilities.
	var isTotal, isStatistic [footerRows][footerRows]bool
	var nonzero [footerRows]int
	for n := first; n < height; n++ {
		for i := range height - n {
			isTotal[n-first][i], isStatistic[n-first][i] = true, true
		}
	}
	for c := range width {
		column := v.column(c, width)
		for n := first; n < height; n++ {
			totals, others := isTotal[n-first][:height-n], isStatistic[n-first][:height-n]
			if !slices.Contains(totals, true) {
				continue
			}
			data := column.statistics(n)
			if data.largest < data.sum/2 {
				nonzero[n-first] += data.nonzero
			}
			for i := range totals {
				totals[i] = totals[i] && (data.isSum(n+i, data.sum, closely) ||
					data.isWrappedSum(n+i, data.sum, closely) && (width > 1 || column.numbers[n+i] > data.largest) ||
					data.nonzero == 0 && column.numbers[n+i] == 0)
			}
			for i := range others {
				others[i] = others[i] && slices.Contains(totals, true) && (totals[i] || data.isStatistic(n+i))
			}
		}
	}
	standsOut := func(row int) bool {
		return labels != nil && (summaryWord.MatchString(labels[row]) || startsWithDigit(labels[0]) && !startsWithDigit(labels[row]))
	}
	for n := first; n < height; n++ {
		i := slices.Index(isTotal[n-first][:], true)
		if i < 0 || slices.Contains(isStatistic[n-first][:height-n], false) || i > 0 && !standsOut(n) || slices.Max(t.Rows[n+i]) == 0 {
			continue
		}
		if standsOut(n+i) || nonzero[n-first] >= manyValues {
			t.Notes = append(t.Notes, fmt.Sprintf("line %d sums up the rows above it, so the rows from line %d on are left out; --footer=0 keeps them", t.Lines[n+i], t.Lines[n]))
			t.Rows, t.Lines = t.Rows[:n], t.Lines[:n]
			break
		}
		if n >= fewValues {
			t.Notes = append(t.Notes, fmt.Sprintf("line %d is the sum of the rows above it, but is read as data; --footer=%d leaves it out", t.Lines[n], height-n))
			break
		}
	}
	for i, label := range labels[:min(len(labels), len(t.Rows))] {
		if summary.MatchString(label) {
			return summaryRowError(t.Lines[i], label)
		}
	}
	return nil
}

// summaryRowError returns the error for a row of a table whose label names a total.
func summaryRowError(line int, label string) error {
	return textfile.Errorf(line, "the row %q sums up the others; remove it, or leave out the last N rows with --footer=N", label)
}
