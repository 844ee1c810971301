package csvcolumn

import (
	"slices"
	"strings"

	"github.com/lockstep/lockstep/internal/text/textfile"
)

// picked holds a column's cells in the picked rows, before they are parsed.
type picked struct {
	cells    []string
	lines    []int // of each cell
	infinite []int // the indexes of the cells that were "inf", and are now "0"
	missing  missingRows
	// firstSummary and lastSummary are rows that call themselves a total. Only the first may be a subtotal.
	firstSummary, lastSummary label
	// topLabels has a label for each of the first rows, while those name a total or a mean as no other row does.
	topLabels []string
}

// A label is the first cell of a row, with the index of the row's value. Its text is "" if there is no such row.
type label struct {
	text  string
	index int
}

// pick returns the cells that a query asks for, of which there is at least one.
func (s *sheet) pick(q Query) (c picked, _ error) {
	err := s.eachPicked(func(row []string, line int) {
		cell, first := cellAt(row, s.index), row[slices.IndexFunc(row, isFilled)]
		mayBeLabel := !startsWithDigit(first) && q.Lines == nil
		isSummary := mayBeLabel && summary.MatchString(first)
		switch {
		case isMissing(cell) && isSummary:
			return
		case isMissing(cell):
			c.missing.add(cell, line)
			return
		case isSummary:
			c.lastSummary = label{strings.Clone(first), len(c.cells)}
		case q.Infinite && strings.EqualFold(cell, "inf"):
			cell, c.infinite = "0", append(c.infinite, len(c.cells))
		}
		if c.firstSummary.text == "" && (isSummary || mayBeLabel && subtotal.MatchString(first)) {
			c.firstSummary = label{strings.Clone(first), len(c.cells)}
		}
		c.noteTopLabel(row, isSummary)
		last := &s.lastRows[len(c.cells)%footerRows]
		*last = append((*last)[:0], row...)
		c.cells, c.lines = append(c.cells, strings.Clone(cell)), append(c.lines, line)
	})
	if err == nil && len(c.cells) == 0 {
		err = textfile.Errorf(s.line, "%s has no numbers; put them below its name", s.columnName())
	}
	return c, err
}

// noteTopLabel updates c.topLabels with the next row. A summary may repeat a label, as a footer does.
func (c *picked) noteTopLabel(row []string, isSummary bool) {
	repeated := slices.IndexFunc(c.topLabels, func(label string) bool { return slices.Contains(row, label) })
	switch {
	case repeated >= 0 && !isSummary:
		c.topLabels = c.topLabels[:repeated]
	case len(c.topLabels) == len(c.cells) && len(c.cells) < footerRows:
		if i := slices.IndexFunc(row, isSummaryWord); i >= 0 {
			c.topLabels = append(c.topLabels, strings.Clone(row[i]))
		}
	}
}
