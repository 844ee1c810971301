package csvcolumn

import (
	"math"
	"slices"
	"strings"
)

// evidence says how the other cells of a row compare with the cells above them in their columns.
type evidence struct {
	labelled bool // a cell that no row above has names a total or a mean
	// unlike counts the signs that the row is not data: an empty cell in a full column, a word among
	// numbers, and the file's only empty row above it.
	unlike, wordsAmongNumbers int
	like                      int // numbers among numbers, and words that a row above has
	sums                      int // numbers that are the sum of their column; they do not count as like
	newWords                  int // words among other words
}

// A profile describes the cells of one column in the rows of data.
type profile struct {
	filled, numeric int // numeric cells start with a digit, so they include durations and most dates
	sum             float64
	words           map[string]bool // up to maxSeen
}

// inspect returns the evidence of the rows on the given lines, against the picked rows above them. It also
// returns the sum of the column's values in the rows above them that are not picked.
func (s *sheet) inspect(v values, lines []int) (rows []evidence, unpicked float64) {
	profiles := make([]profile, s.width)
	decimal := v.decimalMark()
	other := values{units: Units{Result: 1, Clock: v.units.Clock}} // reads the cells of other columns
	count, previous, emptyRows, setOff := 0, s.line, 0, false
	_ = s.eachRow(func(row []string, line int) error { // the rows have been read once without an error
		if line > previous+1 && count > 0 && line <= lines[0] {
			emptyRows++
			setOff = emptyRows == 1 && line == lines[0]
		}
		previous = line
		switch picked, _ := s.filter.check(row, line); {
		case slices.Contains(lines, line):
			e := s.compare(row, profiles, count, func(cell string) float64 { return other.lenient(cell, decimal) })
			if setOff {
				e.unlike++
			}
			rows = append(rows, e)
		case line > lines[0]:
		case !picked:
			unpicked += v.lenient(cellAt(row, s.index), decimal)
		default:
			count++
			for i, cell := range row[:min(len(row), s.width)] {
				profiles[i].add(cell, other.lenient(cell, decimal))
			}
		}
		return nil
	})
	return rows, unpicked
}

func (p *profile) add(cell string, value float64) {
	if isMissing(cell) {
		return
	}
	p.filled++
	switch {
	case startsWithDigit(cell):
		p.numeric++
		p.sum += value
	case p.words == nil:
		p.words = map[string]bool{strings.Clone(cell): true}
	case len(p.words) < maxSeen && !p.words[cell]:
		p.words[strings.Clone(cell)] = true
	}
}

// isSum reports whether a cell with the given value is about the column's sum. A duration, which is in seconds,
// may have lost its whole days.
func (p *profile) isSum(cell string, value float64) bool {
	isNear := func(sum float64) bool { return sum > 0 && math.Abs(value-sum) <= closely*sum }
	return isNear(p.sum) || isDuration(cell) && isNear(math.Mod(p.sum, secondsPerDay))
}

// compare returns the evidence of a row, against the profiles of count rows.
func (s *sheet) compare(row []string, profiles []profile, count int, value func(string) float64) (e evidence) {
	nearlyAll := func(n, of int) bool { return of > 0 && 10*n >= 9*of }
	for i, p := range profiles {
		// All picked rows agree in the columns of the conditions, so those tell nothing.
		if i == s.index || slices.ContainsFunc(s.filter, func(t *test) bool { return t.index == i }) {
			continue
		}
		switch cell := cellAt(row, i); {
		case isMissing(cell):
			if nearlyAll(p.filled, count) {
				e.unlike++
			}
		case startsWithDigit(cell) && p.numeric > 1 && p.isSum(cell, value(cell)):
			e.sums++
		case startsWithDigit(cell) && p.numeric > 0, p.words[cell]:
			e.like++
		default:
			e.labelled = e.labelled || summaryWord.MatchString(cell)
			if nearlyAll(p.numeric, count) {
				e.unlike++
				e.wordsAmongNumbers++
			} else {
				e.newWords++
			}
		}
	}
	return e
}
