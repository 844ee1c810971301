package csvcolumn

import (
	"regexp"
	"slices"

	"github.com/lockstep/lockstep/internal/text/nearest"
)

var year = regexp.MustCompile(`^(19|20)\d\d$`)

// warnIfHeaderIsData warns if the column's name is a value, and the row in which it was found may be one of
// data. That row and those above it would be lost.
func (s *sheet) warnIfHeaderIsData() {
	if s.Column == "" || !isValue(s.Column) && !isMissing(s.Column) {
		return
	}
	t := readTop(s.text, s.separator)
	above := t.rows[:min(s.height-1, len(t.rows))]
	if s.width == 1 {
		if s.Column != "0" || t.first < len(above) { // pandas names a column 0
			s.warnf(s.line, "%s is taken for the column's name; if it is a value, remove column", nearest.Quote(s.Column))
		}
		return
	}
	first := slices.IndexFunc(above, func(row []string) bool { return len(row) == s.width && len(filled(row)) > 1 })
	if s.height < len(t.rows) && s.namesValues(t.rows[s.height]) || first < 0 && s.hasUsualNumericNames() {
		return
	}
	advice := "put a row of names above the data, and give column one of them"
	if first >= 0 && !isData(above[first]) {
		advice = nearest.Hint("", filled(above[first]))
	}
	s.warnf(s.line, "%s is taken for the column's name, so the data starts below this row; column is a name and not a position, so if this row is data, %s",
		nearest.Quote(s.Column), advice)
}

func isWord(cell string) bool { return !isMissing(cell) && !hasDigit(cell) }

// namesValues reports whether the header has a word where the row below it has a value.
func (h header) namesValues(below []string) bool {
	for i, name := range h.names {
		if isWord(name) && isValue(cellAt(below, i)) {
			return true
		}
	}
	return false
}

// hasUsualNumericNames reports whether the header numbers its columns from 0, as pandas does, or names the
// column by a year or a date, beside a word.
func (h header) hasUsualNumericNames() bool {
	names := filled(h.names)
	if numbers := parseAll(names, '.'); len(numbers) == len(names) {
		return numbers[0] == 0 && countsUp(numbers)
	}
	name := h.names[h.index]
	return slices.ContainsFunc(names, isWord) && (year.MatchString(name) || isTimestamp(name) && !isDuration(name))
}
