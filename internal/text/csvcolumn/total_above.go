package csvcolumn

import (
	"slices"

	"github.com/lockstep/lockstep/internal/text/nearest"
	"github.com/lockstep/lockstep/internal/text/plural"
)

// totalsAbove returns how many of the first values sum up the others, and warns that they are left out.
// Each needs a label that no other row has, and must be the sum or the mean of the data.
func (s *sheet) totalsAbove(c picked, v values) int {
	for count := min(len(c.topLabels), len(c.cells)-1); count > 0; count-- {
		moved, rest := v.rotated(count), len(c.cells)-count
		for n := rest; n >= max(1, rest-footerRows); n-- { // there may be a footer too
			data, fitting := moved.statistics(n), 0
			for i := rest; i < len(c.cells); i++ {
				if data.isSum(i, data.sum, loosely) || data.isWrappedSum(i, data.sum, loosely) || n == rest && data.isMean(i) {
					fitting++
				}
			}
			if fitting == count {
				for i, label := range c.topLabels[:count] {
					s.warnf(c.lines[i], "the row %s sums up the %s below it, so it is left out; remove it to confirm that, or add footer = 0 if all rows are data",
						nearest.Quote(label), plural.Count(n, "value"))
				}
				return count
			}
		}
	}
	return 0
}

// warnOfKeptTotals warns of a row among the first n values that may be a total, though it is read as data: one
// with such a label, or a first value that is the sum of many others.
func (s *sheet) warnOfKeptTotals(c picked, v values, n int) {
	const advice = "but is read as data; if it is a total, remove the row or pick the others with where, and otherwise add footer = 0"
	if first := c.firstSummary; first.text != "" && first.index < n {
		s.warnf(c.lines[first.index], "the row %s seems to sum up others, %s", nearest.Quote(first.text), advice)
		return
	}
	if n <= manyValues || v.numbers[0] < slices.Max(v.numbers[:n]) {
		return
	}
	v.numbers, v.cells = v.numbers[:n], v.cells[:n]
	if data := v.rotated(1).statistics(n - 1); data.hasManyParts() && data.isSum(n-1, data.sum, closely) {
		s.warnf(c.lines[0], "%s is the sum of the values below it, %s", nearest.Quote(c.cells[0]), advice)
	}
}

// rotated returns a copy in which the first count values come last, where [statistics] can compare them.
func (v values) rotated(count int) values {
	v.numbers, v.cells = slices.Concat(v.numbers[count:], v.numbers[:count]), slices.Concat(v.cells[count:], v.cells[:count])
	return v
}
