package csvcolumn

import (
	"slices"
	"strings"

	"github.com/lockstep/lockstep/internal/text/timetext"
)

// cellAt returns "" for a cell beyond the end of the row.
func cellAt(row []string, i int) string {
	if i < len(row) {
		return row[i]
	}
	return ""
}

// isFilled reports whether a cell has content. Separators do not count: when a file is read as a
// single column, an empty row of the spreadsheet is one cell of separators.
func isFilled(cell string) bool { return strings.Trim(cell, separators) != "" }

// missingMarks are what R, pandas, databases, spreadsheets in several languages, and people write for a
// missing value.
var missingMarks = strings.Fields(`na n/a n.a. n.a <na> #na #n/a #nv #n/d #n/b #н/д nan -nan nat null (null) [null] <null> \n
	none nil <nil> missing (blank) (empty) undefined unknown - -- --- – — . .. ?`)

// isMissing reports whether a cell is empty, or says that it has no value.
func isMissing(cell string) bool {
	return !isFilled(cell) || !startsWithDigit(cell) && slices.Contains(missingMarks, strings.ToLower(cell))
}

func isDigit(r rune) bool { return r >= '0' && r <= '9' }

func startsWithDigit(cell string) bool { return cell != "" && isDigit(rune(cell[0])) }

func hasDigit(cell string) bool { return strings.ContainsFunc(cell, isDigit) }

func isDuration(cell string) bool {
	if isDigits(cell) { // the usual case, without the cost of parsing
		return false
	}
	_, ok := timetext.ParseDuration(cell, timetext.UnknownClock)
	return ok
}

func isTimestamp(cell string) bool {
	_, ok := timetext.ParseStamp(cell)
	return ok
}

// isValue reports whether a cell is a number, a duration or a timestamp.
func isValue(cell string) bool {
	return hasDigit(cell) && (isNumber(cell) || isDuration(cell) || isTimestamp(cell))
}
