package csvcolumn

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lockstep/lockstep/internal/text/nearest"
	"github.com/lockstep/lockstep/internal/text/textfile"
)

// groupMarks are the characters that may separate thousands, besides whichever of the point and the
// comma is not the decimal mark.
const groupMarks = " \u00a0\u202f\u2009'’"

// A wording holds the parts of the error messages that differ between a column, which a model file names,
// and a table, which the command reads.
type wording struct {
	scope                    string // "column" or "table": what must use one decimal mark
	notNumberAdvice          string // what else to do about a cell that is not a number
	where, optionFormat      string // where the user can give the decimal mark, and the format of that option
	clockAdvice, mixedAdvice string // what to do about a duration such as 2:30, and about numbers among durations
}

// option returns the text by which the user would choose the given decimal mark.
func (w wording) option(decimal byte) string { return fmt.Sprintf(w.optionFormat, decimal) }

// numbers parses all cells with one decimal mark: decimal or, if that is 0, the mark that fits them all.
// The function line returns the line of a cell. The argument commaSeparated says that commas separate
// the cells of the file.
func (w wording) numbers(cells []string, line func(cell int) int, decimal byte, commaSeparated bool) ([]float64, error) {
	notNumber := func(i int) error {
		if fault := durationFault(cells[i]); fault != "" {
			return textfile.Errorf(line(i), "%s %s, or %s", nearest.Quote(cells[i]), fault, w.notNumberAdvice)
		}
		return textfile.Errorf(line(i), "%s is not a number; write a plain one such as 2.5 or a duration such as 0:02:30, or %s",
			nearest.Quote(cells[i]), w.notNumberAdvice)
	}
	if decimal != 0 {
		values := parseAll(cells, decimal)
		switch i := len(values); {
		case i == len(cells):
			return values, nil
		case isNumber(cells[i]):
			return nil, textfile.Errorf(line(i), "%s is not a number with %s; change the one or the other",
				nearest.Quote(cells[i]), w.option(decimal))
		}
		return nil, notNumber(len(values))
	}

	// Each list ends at the first cell that its mark cannot parse, so its length is that cell's index.
	point, comma := parseAll(cells, '.'), parseAll(cells, ',')
	if early, late := min(len(point), len(comma)), max(len(point), len(comma)); late < len(cells) {
		if !isNumber(cells[late]) {
			return nil, notNumber(late)
		}
		return nil, textfile.Errorf(line(late), "%s and %s on line %d have different decimal marks; use one in the whole %s",
			nearest.Quote(cells[late]), nearest.Quote(cells[early]), line(early), w.scope)
	}
	if len(point) < len(cells) {
		return comma, nil
	}
	// The point fits all cells. If the comma does too, every point has three digits after it, as in 1.234,
	// and might group thousands. In a comma-separated file with a point in every number, it is a decimal point.
	lacksPoint := func(cell string) bool { return !strings.Contains(cell, ".") }
	if len(comma) < len(cells) || commaSeparated && !slices.ContainsFunc(cells, lacksPoint) {
		return point, nil
	}
	for i := range cells {
		if point[i] != comma[i] {
			return nil, textfile.Errorf(line(i), "%s is ambiguous; %s, add %s if it is %v, or %s if it is %v",
				nearest.Quote(cells[i]), w.where, w.option('.'), point[i], w.option(','), comma[i])
		}
	}
	return point, nil
}

// parseAll returns the values of the cells up to the first that is not a number.
func parseAll(cells []string, decimal byte) []float64 {
	var values []float64
	for _, cell := range cells {
		x, ok := parse(cell, decimal)
		if !ok {
			break
		}
		values = append(values, x)
	}
	return values
}

// isNumber reports whether a cell is a number with either decimal mark.
func isNumber(cell string) bool {
	_, point := parse(cell, '.')
	_, comma := parse(cell, ',')
	return point || comma
}

// parse reads a finite number such as -1,234.5 or 1.5e3. One with both grouped thousands and an exponent
// is rejected.
func parse(cell string, decimal byte) (float64, bool) {
	cell = strings.Replace(cell, "\u2212", "-", 1)
	digits := strings.TrimLeft(cell, "+-")
	sign, exponent := cell[:len(cell)-len(digits)], ""
	if i := strings.IndexAny(digits, "eE"); i >= 0 {
		digits, exponent = digits[:i], digits[i:]
	}
	whole, fraction, _ := strings.Cut(digits, string(rune(decimal)))
	if whole != "" && !isDigits(whole) {
		if whole = ungroup(whole); whole == "" || exponent != "" {
			return 0, false
		}
	}
	if fraction != "" && !isDigits(fraction) || strings.Contains(exponent, "_") {
		return 0, false
	}
	x, err := strconv.ParseFloat(sign+whole+"."+fraction+exponent, 64)
	return x, err == nil && !math.IsInf(x, 0)
}

// ungroup returns the digits of a number such as 1,234,567, or "" if it is not one.
func ungroup(whole string) string {
	i := strings.IndexAny(whole, ".,"+groupMarks)
	if i < 1 || i > 3 || whole[0] == '0' {
		return ""
	}
	groups := strings.Split(whole, string([]rune(whole[i:])[0]))
	for j, group := range groups {
		if !isDigits(group) || j > 0 && len(group) != 3 {
			return ""
		}
	}
	return strings.Join(groups, "")
}

func isDigits(s string) bool {
	return s != "" && !strings.ContainsFunc(s, func(r rune) bool { return r < '0' || r > '9' })
}
