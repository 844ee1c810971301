package csvcolumn

import (
	"regexp"
	"slices"

	"github.com/lockstep/lockstep/internal/text/nearest"
	"github.com/lockstep/lockstep/internal/text/plural"
)

// A footer is the last rows of a column, if they sum up the rows above. It is recognized by one value that
// is the sum of those rows. Data can have such a value by chance, as 1, 2, 3 does, so there must be more
// evidence: from the other cells of its row (profile.go), or from the number of values that it sums.

const (
	footerRows = 8 // the most that are detected
	// A value that is the sum of manyValues others is no coincidence. Of fewValues or more, it earns a warning.
	manyValues, fewValues = 8, 3
)

var (
	// summary matches a label that is never taken for that of a row or column of data.
	summary  = regexp.MustCompile(`(?i)^((grand )?totals?|sum|average|mean|summe|gesamt):?$`)
	subtotal = regexp.MustCompile(`(?i)^sub[- ]?totals?:?$`)
	// summaryWord matches a label that is that of a total or a mean, if the value agrees.
	summaryWord = regexp.MustCompile(`(?i)(^|\PL)((sub)?tota(l|ls|le|li|al|lt|ux)|sum|summ[ae]|som|soma|somm[ae]|suma|(ins)?gesamt\pL*|ergebnis|` +
		`razem|celkem|spolu|ukupno|toplam|yhteensä|összesen|i alt|итого|всего|σύνολο|σ|合計|合计|总计|總計|総計|합계|` +
		`average|avg|mean|mittelwert|durchschnitt|moyenne|m[eé]dia|promedio|gemiddelde|среднее|平均)($|\PL)`)
)

// dataRows returns how many of the values, which are on the given lines, are above the footer. It warns
// of a footer, and of a row that may be one.
func (s *sheet) dataRows(v values, lines []int) int {
	doubtful := -1
	for n := max(1, len(lines)-footerRows); n < len(lines); n++ {
		switch total, verdict := s.judge(v.statistics(n), lines); verdict {
		case isFooter:
			rows, leftOut := s.rowsFrom(lines[n]), "this row is"
			if rows > 1 {
				leftOut = "the last " + plural.Count(rows, "row") + " are"
			}
			s.warnf(lines[total], "%s sums up the %s above it, so %s left out; add footer = %d to confirm that, or footer = 0 if all rows are data",
				nearest.Quote(v.cells[total]), plural.Count(n, "value"), leftOut, rows)
			return n
		case mayBeFooter:
			doubtful = total
		}
	}
	if doubtful >= 0 {
		s.warnf(lines[doubtful], "%s is the sum of the values above it, but is read as data; add footer = %d if it is a total, or footer = 0 if it is not",
			nearest.Quote(v.cells[doubtful]), s.rowsFrom(lines[doubtful]))
	}
	return len(lines)
}

// rowsFrom counts the rows from a line to the end of the file.
func (s *sheet) rowsFrom(first int) (rows int) {
	_ = s.eachRow(func(_ []string, line int) error { // the rows have been read once without an error
		if line >= first {
			rows++
		}
		return nil
	})
	return rows
}

type verdict int

const (
	noFooter verdict = iota
	mayBeFooter
	isFooter
)

// judge decides whether the values below those of data are a footer, and returns the index of its total.
func (s *sheet) judge(data statistics, lines []int) (total int, v verdict) {
	// The other cells take another pass over the file, so they are read only if a value calls for it.
	var rows []evidence
	var unpicked float64
	row := func(i int) evidence {
		if rows == nil {
			rows, unpicked = s.inspect(data.values, lines[data.n:])
		}
		return rows[i-data.n]
	}
	for total = data.n; total < len(lines); total++ {
		sum, cells := data.sum, s.lastRows[total%footerRows]
		mayBeLarger := data.numbers[total] > sum || data.hasDurations && (hasSummaryWord(cells) || slices.Contains(cells, ""))
		if len(s.Where) > 0 && mayBeLarger && !data.isSum(total, sum, loosely) && !data.isWrappedSum(total, sum, loosely) {
			row(total)
			sum += unpicked // the total may be that of all rows
		}
		switch {
		case data.isSum(total, sum, loosely):
			v = weigh(data, row(total), data.isSum(total, sum, closely))
		case data.isWrappedSum(total, sum, loosely):
			e := row(total)
			v = weigh(data, e, data.isWrappedSum(total, sum, closely))
			// Unlike a whole sum, this one may be of the size of the data, and round times then match by chance.
			if data.numbers[total] <= data.largest && !e.labelled && e.unlike == 0 && e.sums == 0 {
				v = min(v, mayBeFooter)
			}
		case data.isMean(total) && hasSummaryWord(cells) && row(total).labelled:
			v = isFooter
		}
		if v != noFooter {
			break
		}
	}
	if v == noFooter {
		return 0, noFooter
	}
	for i := data.n; i < len(lines); i++ {
		standsOut := row(i).labelled || row(i).unlike > 0
		switch {
		case i == total:
		case i > total && (standsOut || data.isStatistic(i)):
		// Above the total, a row is more likely the last of the data.
		case i < total && standsOut && row(i).like == 0 && data.isStatistic(i) && !data.sumIncludes(i, total):
		case i < total && row(i).like == 0 && data.isSum(total, data.sum, exactly) && data.numbers[i] > 0 && (data.isMean(i) || data.isCount(i)):
		default:
			return 0, noFooter
		}
	}
	return total, v
}

// sumIncludes reports whether the value total is nearer to the sum with value i than to that without it.
func (s statistics) sumIncludes(i, total int) bool {
	return s.isSum(total, s.sum, loosely) && s.numbers[total]-s.sum >= s.numbers[i]/2
}

// weigh judges a row whose value is the sum of the data, at least loosely.
func weigh(data statistics, e evidence, isClose bool) verdict {
	switch {
	case e.labelled,
		data.hasManyParts() && (e.unlike > 0 || e.like == 0 && isClose),
		data.nonzero >= fewValues && (e.wordsAmongNumbers > 0 || e.unlike > 0 && e.like == 0),
		data.nonzero > fewValues && e.sums > 0 && e.like == 0,
		data.nonzero >= 2 && e.unlike > 0 && e.like == 0 && e.newWords == 0:
		return isFooter
	case data.nonzero >= fewValues && isClose:
		return mayBeFooter
	}
	return noFooter
}

// hasSummaryWord reports whether a cell of the row names a total or a mean.
func hasSummaryWord(row []string) bool {
	return slices.ContainsFunc(row, isSummaryWord)
}

func isSummaryWord(cell string) bool { return !startsWithDigit(cell) && summaryWord.MatchString(cell) }
