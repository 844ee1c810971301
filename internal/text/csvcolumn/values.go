package csvcolumn

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lockstep/lockstep/internal/text/nearest"
	"github.com/lockstep/lockstep/internal/text/textfile"
	"github.com/lockstep/lockstep/internal/text/timetext"
)

// values holds what has been read from some cells.
type values struct {
	numbers      []float64 // in the unit of the result
	cells        []string
	units        Units
	hasDurations bool
}

// values parses cells that are numbers or durations. Its other arguments are those of [wording.numbers].
func (w wording) values(cells []string, line func(cell int) int, decimal byte, commaSeparated bool, u Units) (values, error) {
	v := values{numbers: make([]float64, len(cells)), cells: cells, units: u}
	var plain []string
	var plainAt []int
	example := 0 // the index of a duration
	for i, cell := range cells {
		d, ok := v.duration(cell)
		switch {
		case !ok:
			plain, plainAt = append(plain, cell), append(plainAt, i)
		case d.Ambiguous:
			return v, textfile.Errorf(line(i), "%s is ambiguous; %s", nearest.Quote(cell), w.clockAdvice)
		case u.Result == 0:
			return v, textfile.Errorf(line(i), `%s is a duration; name the model's unit of time %s, with unit = "seconds", "minutes", "hours" or "days"`,
				nearest.Quote(cell), w.where)
		default:
			v.numbers[i], v.hasDurations, example = d.Seconds/u.Result, true, i
		}
	}
	numbers, err := w.numbers(plain, func(i int) int { return line(plainAt[i]) }, decimal, commaSeparated)
	if err != nil {
		return v, err
	}
	for j, i := range plainAt {
		if v.hasDurations && u.Plain == 0 && numbers[j] != 0 {
			return v, textfile.Errorf(line(i), "%s has no unit, and %s on line %d is a duration; %s",
				nearest.Quote(cells[i]), nearest.Quote(cells[example]), line(example), w.mixedAdvice)
		}
		if v.numbers[i] = v.convert(numbers[j]); math.IsInf(v.numbers[i], 0) {
			return v, textfile.Errorf(line(i), "%s is too large for the model's unit; use a smaller number", nearest.Quote(cells[i]))
		}
	}
	return v, nil
}

func (v values) duration(cell string) (timetext.Duration, bool) {
	if !strings.ContainsFunc(cell, func(r rune) bool { return r > '9' }) { // a plain number, without the cost of parsing
		return timetext.Duration{}, false
	}
	return timetext.ParseDuration(cell, v.units.Clock)
}

// convert turns a plain number into the unit of the result.
func (v values) convert(x float64) float64 {
	if v.units.Plain == 0 || v.units.Plain == v.units.Result {
		return x
	}
	return x * v.units.Plain / v.units.Result
}

// step returns the place value of the last digit of a value, in the unit of the result.
func (v values) step(i int) float64 {
	cell := v.cells[i]
	if d, ok := v.duration(cell); ok {
		return d.Step / v.units.Result
	}
	exponent := 0
	if e := strings.IndexAny(cell, "eE"); e >= 0 {
		exponent, _ = strconv.Atoi(cell[e+1:])
		cell = cell[:e]
	}
	// The last mark is the decimal one, unless the value is whole and the mark may group thousands.
	if mark := strings.LastIndexAny(cell, ".,"); mark >= 0 {
		x, ok := parse(v.cells[i], cell[mark])
		if ok && v.convert(x) == v.numbers[i] {
			exponent -= len(cell) - mark - 1
		}
	}
	return v.convert(math.Pow10(exponent))
}

// lenient returns the value of any cell of the same file, or 0 if it has none.
func (v values) lenient(cell string, decimal byte) float64 {
	if d, ok := v.duration(cell); ok && v.units.Result > 0 {
		return d.Seconds / v.units.Result
	}
	x, ok := parse(cell, decimal)
	if !ok {
		x, _ = parse(cell, '.'+','-decimal)
	}
	return v.convert(x)
}

// decimalMark returns a mark with which the cells give the numbers.
func (v values) decimalMark() byte {
	for i, cell := range v.cells {
		if x, ok := parse(cell, ','); ok && v.convert(x) == v.numbers[i] && v.lenient(cell, '.') != v.numbers[i] {
			return ','
		}
	}
	return '.'
}

// column returns every width-th value, from the given one on.
func (v values) column(first, width int) values {
	c := values{units: v.units, hasDurations: v.hasDurations}
	for row := range slices.Chunk(v.numbers, width) {
		c.cells = append(c.cells, v.cells[len(c.numbers)*width+first])
		c.numbers = append(c.numbers, row[first])
	}
	return c
}
