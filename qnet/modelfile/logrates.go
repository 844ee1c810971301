package modelfile

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/lockstep/lockstep/internal/text/plural"
	"github.com/lockstep/lockstep/internal/text/textfile"
)

// maxLogDay is the longest model's day whose rates can come from timestamps.
const maxLogDay = 366 * oneDay

// logRates is the mean rate of a log's arrivals in each period of the model's day.
type logRates struct {
	rates    []float64
	warnings []textfile.Error
}

// ratesFor returns the rates in periods of the given lengths. The model's day is laid over the log every 24
// hours from time 0. A longer one, such as a week, is laid over it as often as whole days allow. Each
// period's count is divided by the number of the log's days that cover it. The argument days is the number
// of the log's days, or 0 to count those that have rows.
func (l *arrivalLog) ratesFor(periods []float64, days float64) (logRates, error) {
	ends, sum := make([]time.Duration, len(periods)), 0.0
	for i, length := range periods {
		if sum += length; sum*float64(l.unit) > float64(maxLogDay) {
			return logRates{}, fmt.Errorf("[day] is longer than %d days; check the unit", maxLogDay/oneDay)
		}
		// Rounding undoes the error of sums such as 0.1 + 0.2.
		ends[i] = time.Duration(sum * float64(l.unit)).Round(time.Microsecond)
	}
	cycle := max(1, int((ends[len(ends)-1]+oneDay-1)/oneDay)) // in days
	c := l.count(ends, cycle)
	var r logRates
	switch {
	case c.outside == len(l.rows):
		return r, textfile.Errorf(c.firstOutside, "no row is within [day], which starts at %s and lasts %v; change start, or the periods", l.describeZero(), ends[len(ends)-1])
	case c.outside > 0:
		r.warnings = append(r.warnings, textfile.Error{Line: c.firstOutside, Message: fmt.Sprintf(
			"this row is outside [day], which starts at %s and lasts %v, and is left out (such rows: %d of %d)", l.describeZero(), ends[len(ends)-1], c.outside, len(l.rows))})
	}

	covering := make([]float64, cycle) // for each day of the cycle, the number of the log's days that are it
	switch {
	case days > 0:
		covering = slices.Repeat([]float64{days / float64(cycle)}, cycle)
	case cycle > 1:
		for day := range c.byDay {
			covering[(day%cycle+cycle)%cycle]++
		}
	default:
		// A log from midnight to midnight touches one more of the model's days than it has dates, if those
		// start at 08:00. A log of night shifts touches one more date than it has nights.
		byDay := c.byDay
		if l.dated && len(c.byDate) <= len(byDay) {
			byDay = c.byDate
		}
		covering[0] = float64(len(byDay))
		r.warnings = append(r.warnings, l.checkDays(byDay)...)
	}
	start := time.Duration(0)
	for i, end := range ends {
		rate := 0.0
		if c.byPeriod[i] > 0 {
			rate = float64(c.byPeriod[i]) / meanCover(start, end, covering) / periods[i]
		}
		r.rates, start = append(r.rates, rate), end
	}
	return r, nil
}

// meanCover returns the mean of covering, which has a value for each 24 hours, from start to end.
func meanCover(start, end time.Duration, covering []float64) (mean float64) {
	for day := start / oneDay; day*oneDay < end; day++ {
		overlap := min(end, (day+1)*oneDay) - max(start, day*oneDay)
		mean += float64(covering[day] * (float64(overlap) / float64(end-start)))
	}
	return mean
}

// logCounts counts the rows of a log that are within the model's day, in three ways, and the others.
type logCounts struct {
	byPeriod              []int
	byDay                 map[int]int // by the number of times 24 hours since time 0
	byDate                map[int]int // by the number of midnights since time 0
	outside, firstOutside int         // their number, and the line of the earliest
}

// count counts the rows, for periods that end at the given times of a cycle of some days.
func (l *arrivalLog) count(ends []time.Duration, cycle int) logCounts {
	c := logCounts{byPeriod: make([]int, len(ends)), byDay: map[int]int{}, byDate: map[int]int{}}
	length, sinceMidnight := time.Duration(cycle)*oneDay, l.zero.Sub(l.zero.Truncate(oneDay))
	wholeDays := func(d time.Duration) int { return int((d - (d%oneDay+oneDay)%oneDay) / oneDay) }
	for _, row := range l.rows {
		period, _ := slices.BinarySearch(ends, (row.clock%length+length)%length+1)
		if period == len(ends) || l.datedStart && row.time < 0 {
			if c.outside++; c.outside == 1 {
				c.firstOutside = row.line
			}
			continue
		}
		c.byPeriod[period]++
		c.byDay[wholeDays(row.clock)]++
		c.byDate[wholeDays(row.clock+sinceMidnight)]++
	}
	return c
}

// checkDays warns if the number of the log's days is in doubt: if some days have no rows, or very few. Its
// argument has the number of rows by day.
func (l *arrivalLog) checkDays(byDay map[int]int) (warnings []textfile.Error) {
	days := slices.Sorted(maps.Keys(byDay))
	if span := days[len(days)-1] - days[0] + 1; span > len(days) {
		warnings = append(warnings, textfile.Error{Message: fmt.Sprintf(
			"the rates are means over the %s that have rows, of the %d that the log spans; add days = %d to confirm that, or days = %[2]d to count all",
			plural.Count(len(days), "day"), span, len(days))})
	}
	fewest, total := slices.MinFunc(days, func(a, b int) int { return byDay[a] - byDay[b] }), 0
	for _, rows := range byDay {
		total += rows
	}
	// With a mean of 50 or more, chance does not explain a day with under a fifth of it.
	if mean := float64(total) / float64(len(days)); mean >= 50 && float64(byDay[fewest]) < mean/5 {
		day := fmt.Sprintf("day %d", fewest+1)
		if l.dated {
			day = l.zero.AddDate(0, 0, fewest).Format(time.DateOnly)
		}
		warnings = append(warnings, textfile.Error{Message: fmt.Sprintf(
			"%s has %s, where the mean is %.0f, but counts as a whole day; give the number of days, as in days = %d",
			day, plural.Count(byDay[fewest], "row"), math.Round(mean), len(days)-1)})
	}
	return warnings
}
