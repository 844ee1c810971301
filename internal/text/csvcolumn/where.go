package csvcolumn

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/lockstep/lockstep/internal/text/nearest"
	"github.com/lockstep/lockstep/internal/text/textfile"
)

// A Condition holds for a row whose cell in a column equals one of the texts or one of the numbers. Texts
// are compared without regard to letter case, the encoding of accents, the width of letters and the space around them.
type Condition struct {
	Column  string
	Texts   []string
	Numbers []float64
}

// maxSeen is the number of a column's distinct cells that are remembered, for suggestions.
const maxSeen = 1_000

// A filter applies conditions to rows, and notes which of their values it has met.
type filter []*test

type test struct {
	Condition
	index   int // of the column
	decimal byte
	texts   map[string]bool // by folded text: whether some cell had it
	numbers map[float64]bool
	seen    map[string]bool // some of the column's cells
}

func fold(text string) string { return strings.ToLower(norm.NFKC.String(strings.TrimSpace(text))) }

func newFilter(h header, where []Condition, decimal byte) (filter, error) {
	var f filter
	for _, c := range where {
		index, err := h.find(c.Column)
		if err != nil {
			return nil, err
		}
		t := &test{c, index, decimal, map[string]bool{}, map[float64]bool{}, map[string]bool{}}
		for _, text := range c.Texts {
			t.texts[fold(text)] = false
		}
		for _, x := range c.Numbers {
			t.numbers[x] = false
		}
		f = append(f, t)
	}
	return f, nil
}

// check reports whether a row meets all conditions.
func (f filter) check(row []string, line int) (bool, error) {
	all, doubtful := true, ""
	for _, t := range f {
		cell := cellAt(row, t.index)
		if len(t.seen) < maxSeen && !t.seen[cell] {
			t.seen[strings.Clone(cell)] = true
		}
		meets, ambiguous := t.match(cell)
		if all = all && meets; ambiguous {
			doubtful = cell
		}
	}
	if all && doubtful != "" {
		return false, textfile.Errorf(line, `%s is ambiguous, so where cannot compare it; add decimal = "." or decimal = ","`, nearest.Quote(doubtful))
	}
	return all, nil
}

// match reports whether a cell has one of the values, and whether that depends on its decimal mark.
func (t *test) match(cell string) (meets, ambiguous bool) {
	if text := fold(cell); hasKey(t.texts, text) {
		t.texts[text] = true
		return true, false
	}
	if len(t.numbers) == 0 {
		return false, false
	}
	differs := false
	for _, mark := range []byte(".,") {
		switch x, ok := parse(cell, mark); {
		case !ok, t.decimal != 0 && t.decimal != mark:
		case hasKey(t.numbers, x):
			t.numbers[x], meets = true, true
		default:
			differs = true
		}
	}
	return meets, meets && differs
}

func hasKey[K comparable](m map[K]bool, key K) bool {
	_, ok := m[key]
	return ok
}

// meetsIfShifted reports whether a row would meet all conditions, had stray separators moved its cells to
// the right by up to the given number of columns.
func (f filter) meetsIfShifted(row []string, columns int) bool {
	for _, t := range f {
		cells := row[min(t.index, len(row)):min(t.index+columns+1, len(row))]
		if !slices.ContainsFunc(cells, func(cell string) bool { meets, _ := t.match(cell); return meets }) {
			return false
		}
	}
	return true
}

// nearMiss returns a cell that differs from an accepted text only in spaces and punctuation, and that text,
// or two empty strings. It ignores short texts, since A+ and A- are different things.
func (t *test) nearMiss() (cell, text string) {
	const shortest = 4
	bare := func(text string) string {
		return strings.Map(func(r rune) rune {
			if unicode.IsLetter(r) || unicode.IsDigit(r) {
				return r
			}
			return -1
		}, fold(text))
	}
	accepted := map[string]string{}
	for _, text := range t.Texts {
		accepted[bare(text)] = text
	}
	for _, cell := range slices.Sorted(maps.Keys(t.seen)) {
		if text, ok := accepted[bare(cell)]; ok && len(bare(cell)) >= shortest && !hasKey(t.texts, fold(cell)) {
			return cell, text
		}
	}
	return "", ""
}

// operator matches a value that starts like a negation or a comparison.
var operator = regexp.MustCompile(`(?i)^\s*([!<>=~^≠≤≥]|not\s)`)

// hint returns the advice about a value that no cell had.
func (t *test) hint(value string) string {
	delete(t.seen, "")
	cells := slices.Sorted(maps.Keys(t.seen))
	// Cells such as "not answered" or "<5" may be what was meant.
	if operator.MatchString(value) && !nearest.Near(value, slices.DeleteFunc(slices.Clone(cells), func(cell string) bool { return !operator.MatchString(cell) })) {
		return "where has no negation or comparison, so list the values to pick, or remove the other rows from the file"
	}
	return nearest.Hint(value, cells)
}

// unmatched reports the values that no cell had, at the header's line: as an error if no row was picked,
// and otherwise as a warning for each condition.
func (f filter) unmatched(picked, line int) (warnings []textfile.Error, err error) {
	for _, t := range f {
		var absent []string
		for _, text := range t.Texts {
			if !t.texts[fold(text)] {
				absent = append(absent, text)
			}
		}
		for _, x := range t.Numbers {
			if !t.numbers[x] {
				absent = append(absent, strconv.FormatFloat(x, 'f', -1, 64))
			}
		}
		if len(absent) == 0 {
			if cell, text := t.nearMiss(); cell != "" {
				warnings = append(warnings, textfile.Error{Line: line, Message: fmt.Sprintf(
					"the rows with %s in column %s are left out, as that is not %s; to pick them too, list both", nearest.Quote(cell), nearest.Quote(t.Column), nearest.Quote(text))})
			}
			continue
		}
		e := textfile.Error{Line: line, Message: fmt.Sprintf("no row has %s in column %s; %s",
			nearest.Quote(absent[0]), nearest.Quote(t.Column), t.hint(absent[0]))}
		if picked == 0 && len(absent) == len(t.Texts)+len(t.Numbers) {
			return nil, &e
		}
		warnings = append(warnings, e)
	}
	if picked == 0 && len(f) > 0 {
		return nil, textfile.Errorf(line, "no row meets all the conditions of where together; remove one, or accept more values")
	}
	return warnings, nil
}
