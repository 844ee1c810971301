package modelfile

import (
	"fmt"
	"math"
	"slices"

	"github.com/lockstep/lockstep/internal/text/textfile"
	"github.com/lockstep/lockstep/qnet"
	"github.com/lockstep/lockstep/qnet/modelfile/internal/tree"
)

// readDay reads [day], and returns the lengths of its periods. The key periods lists them. The key
// period gives one length for all. Their number is then the length of the first list by period. Without
// one, they fill 24 hours if some rates come from timestamps, and otherwise there is 1.
func readDay(day record, stations []qnet.Station, classes []classSpec) []float64 {
	periods, period := day.either("periods", "period")
	if periods.given() {
		return each(periods, "[120, 240, 120], or period for equal ones", field.positive)
	}
	period.require(period.Kind != tree.List, "one length, or periods for a list")
	// Network.Validate reports any other list whose length differs.
	length := []float64{period.positive()}
	for _, s := range stations {
		if s.Staffing != nil {
			return slices.Repeat(length, len(s.Staffing))
		}
	}
	var log *arrivalLog
	for _, c := range classes {
		switch {
		case c.Pace != nil:
			return slices.Repeat(length, len(c.Pace))
		case c.rates == nil:
		case c.rates.log != nil:
			log = c.rates.log
		default:
			return slices.Repeat(length, c.rates.periods())
		}
	}
	if log == nil {
		return length
	}
	whole := float64(oneDay) / float64(log.unit)
	count := whole / length[0]
	period.require(isWhole(count) && count < maxPeriods+0.5,
		fmt.Sprintf("a length that divides the %.10g of 24 hours into at most %d periods, or list the lengths with periods", whole, maxPeriods))
	return slices.Repeat(length, int(math.Round(count)))
}

// byPeriod reads a number for each period, from a list or from a column.
func (r *reader) byPeriod(f field) []float64 {
	if f.Kind != tree.Table {
		return each(f, periodExample+`, or { file = "day.csv", column = "calls" }`, field.notNegative)
	}
	_, c := r.periodColumn(f, false)
	return c.Values
}

// staffing reads a number of servers for each period, from a list or from a column.
func (r *reader) staffing(f field) []int {
	if f.Kind == tree.List {
		return each(f, "[2, 4, 3], with a number for each period", field.staff)
	}
	s, c := r.periodColumn(f, true)
	staffing := make([]int, len(c.Values))
	for i, x := range c.Values {
		switch {
		case math.IsInf(x, 1):
			staffing[i] = qnet.Infinite
		case x != math.Trunc(x) || x > qnet.MaxCount:
			s.check(textfile.Errorf(c.Lines[i], "there are %v servers; use a whole number from 0 to %d, or inf", x, qnet.MaxCount))
		default:
			staffing[i] = int(x)
		}
	}
	return staffing
}

// staff reads the number of servers in one period.
func (f field) staff() int {
	if f.isInfinite() {
		return qnet.Infinite
	}
	return f.whole(0, qnet.MaxCount, `, or "inf"`)
}

// periodColumn reads a table that names a column with a row for each period. If infinite is set, a cell may
// be inf.
func (r *reader) periodColumn(f field, infinite bool) (source, *column) {
	record{f}.forbid([]string{"unit", "column_unit", "format"}, "is for durations and timestamps; remove it, since the column's numbers are used as they are")
	s := r.source(f.record(append(slices.Clip(numberKeys), "timestamps")...))
	s.forbid([]string{"timestamps"}, "can give only the rate of the arrivals; name a column of numbers with column")
	s.query.Complete, s.query.Infinite = "each period needs a value", infinite
	c := r.column(s)
	if len(c.Values) > maxPeriods {
		s.check(textfile.Errorf(c.Lines[maxPeriods], "there are more than %d periods; use fewer rows, or pick some with where", maxPeriods))
	}
	return s, c
}
