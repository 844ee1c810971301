package csvcolumn

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/lockstep/lockstep/internal/text/nearest"
	"github.com/lockstep/lockstep/internal/text/textfile"
	"github.com/lockstep/lockstep/internal/text/timetext"
)

// A TimeQuery asks for a column of timestamps.
type TimeQuery struct {
	Source
	// TimeColumn, unless it is empty, names a column with the times of day. Column then has the dates.
	TimeColumn string
	// Order is that of day, month and year, or 0 to detect it.
	Order timetext.Order
	// Epoch, unless it is NoEpoch, says that the cells are numbers, and what they count.
	Epoch Epoch
	// Zone, unless it is nil, is that of the timestamps without an offset. All others are converted to it.
	Zone *time.Location
}

// An Epoch is a way to write a timestamp as a number.
type Epoch int

// The epochs.
const (
	NoEpoch          Epoch = iota
	UnixSeconds            // since 1970 in UTC
	UnixMilliseconds       // likewise
	SpreadsheetDays        // since 30 December 1899, in local time
)

// Times is a column of timestamps, in the order of the file.
type Times struct {
	// Values show the local time. Those without any zone are in UTC.
	Values []time.Time
	Lines  []int // of each value
	// Undated is set if the column has only times of day. They are all given the same date.
	Undated bool
	// OnlyDates is set if no value has a time of day.
	OnlyDates bool
	// Zoned is set if the values are known instants, and not only what some clock showed.
	Zoned    bool
	Warnings []textfile.Error
}

// A timeCells holds the cells of a column of timestamps.
type timeCells struct {
	cells []string
	lines []int
}

func (c timeCells) quote(i int) string { return nearest.Quote(c.cells[i]) }

// isCount reports whether cell i is the number of the cells above it, and much shorter than the last of them.
func (c timeCells) isCount(i int) bool {
	return c.cells[i] == strconv.Itoa(i) && len(c.cells[i-1]) > len(c.cells[i])+1
}

// ReadTimes returns a column of timestamps from text whose lines end in "\n". An error is a
// [*textfile.Error].
func ReadTimes(text string, q TimeQuery) (Times, error) {
	s, err := openSheet(text, q.Source)
	if err != nil {
		return Times{}, err
	}
	c, err := s.timeCells(q.TimeColumn)
	if err != nil {
		return Times{}, err
	}
	t := Times{Lines: c.lines, Warnings: s.warnings, Zoned: q.Zone != nil || q.Epoch == UnixSeconds || q.Epoch == UnixMilliseconds}
	if q.Epoch != NoEpoch {
		t.Values, err = c.fromNumbers(q, s.separator == ',')
		return t, err
	}
	stamps, err := s.stamps(c)
	if err != nil {
		return Times{}, err
	}
	t.Undated, t.Zoned = !stamps[0].HasDate, t.Zoned || stamps[0].HasOffset
	t.OnlyDates = !slices.ContainsFunc(stamps, func(s timetext.Stamp) bool { return s.HasTime })
	if t.Values, err = c.clockTimes(stamps, q.Order); err != nil {
		return Times{}, err
	}
	return t, c.applyZones(t.Values, stamps, q.Zone)
}

// timeCells returns the cells of the picked rows, with those of the column timeColumn appended if it is
// named. It leaves out the last rows if they have a label or a count in place of a timestamp.
func (s *sheet) timeCells(timeColumn string) (c timeCells, err error) {
	timeIndex := -1
	if timeColumn != "" {
		if timeIndex, err = s.find(timeColumn); err != nil {
			return c, err
		}
	}
	var missing missingRows
	err = s.eachPicked(func(row []string, line int) {
		cell := strings.Clone(cellAt(row, s.index))
		if timeIndex >= 0 && hasDigit(cell) {
			if timeOfDay := cellAt(row, timeIndex); !isMissing(timeOfDay) {
				// A spreadsheet may save a date with the time of its midnight.
				cell = strings.TrimSuffix(strings.TrimSuffix(cell, " 00:00:00"), " 0:00") + " " + timeOfDay
			} else {
				cell = ""
			}
		}
		if isMissing(cell) {
			missing.add(cell, line)
		} else {
			c.cells, c.lines = append(c.cells, cell), append(c.lines, line)
		}
	})
	if err != nil {
		return c, err
	}
	n := len(c.cells)
	if n == 0 {
		return c, textfile.Errorf(s.line, "%s has no timestamps; put them below its name", s.columnName())
	}
	for s.Footer == nil && n > max(1, len(c.cells)-footerRows) && (!hasDigit(c.cells[n-1]) || c.isCount(n-1)) {
		n--
	}
	if n < len(c.cells) {
		s.warnf(c.lines[n], "%s is not a timestamp, so the rows from here on are left out; add footer = %d to confirm that", c.quote(n), s.rowsFrom(c.lines[n]))
		missing.dropFrom(c.lines[n])
	}
	if timeIndex >= 0 && len(missing.lines) > 0 {
		s.warnf(missing.lines[0], "the date or the time is missing in this row, which is left out (such rows: %d of %d)", len(missing.lines), len(missing.lines)+n)
	} else {
		s.warnOfMissing(missing, n)
	}
	return timeCells{c.cells[:n], c.lines[:n]}, nil
}

// stamps parses the cells, and checks that all or none have a date.
func (s *sheet) stamps(c timeCells) ([]timetext.Stamp, error) {
	stamps := make([]timetext.Stamp, len(c.cells))
	for i, cell := range c.cells {
		var ok bool
		switch stamps[i], ok = timetext.ParseStamp(cell); {
		case !ok && i > 0 && len(c.cells)-i <= footerRows:
			return nil, textfile.Errorf(c.lines[i], "%s is not a timestamp, as the cells above it are; correct it, or add footer = %d if the rows from here on are not data",
				c.quote(i), s.rowsFrom(c.lines[i])+*cmp.Or(s.Footer, new(0)))
		case !ok && i == 0 && isNumber(cell) && !slices.ContainsFunc(c.cells, isClockStamp):
			return nil, textfile.Errorf(c.lines[i], `%s is a number; say what it counts, with format = "unix" for seconds since 1970, "unix_ms", `+
				`"spreadsheet" for a spreadsheet's days, or "elapsed" for the model's own time`, c.quote(i))
		case !ok:
			return nil, textfile.Errorf(c.lines[i], "%s is not a timestamp; write one such as 2024-03-04 08:15:30, or empty the cell", c.quote(i))
		case stamps[i].HasDate != stamps[0].HasDate:
			return nil, textfile.Errorf(c.lines[i], "only one of %s and %s on line %d has a date; give every row one", c.quote(i), c.quote(0), c.lines[0])
		}
	}
	return stamps, nil
}

func isClockStamp(cell string) bool { return strings.Contains(cell, ":") && isTimestamp(cell) }

// fromNumbers converts cells that count from an epoch. A float64 holds such a number to about a
// microsecond, so the digits beyond those that are reliable are rounded off.
func (c timeCells) fromNumbers(q TimeQuery, commaSeparated bool) ([]time.Time, error) {
	numbers, err := columnWording.numbers(c.cells, func(i int) int { return c.lines[i] }, q.Decimal, commaSeparated)
	if err != nil {
		return nil, err
	}
	const (
		unixEpochDay = 25569      // 1 January 1970, to a spreadsheet
		limit        = 7258118400 // the year 2200, in seconds since 1970
	)
	times := make([]time.Time, len(numbers))
	for i, seconds := range numbers {
		precision := time.Microsecond
		switch q.Epoch {
		case UnixMilliseconds:
			seconds /= 1000
		case SpreadsheetDays:
			seconds, precision = (seconds-unixEpochDay)*secondsPerDay, time.Millisecond
		}
		if math.Abs(seconds) > limit {
			return nil, textfile.Errorf(c.lines[i], `with this format, %s is not between the years 1740 and 2200; choose among "unix", "unix_ms" and "spreadsheet"`, c.quote(i))
		}
		whole, fraction := math.Modf(seconds)
		times[i] = time.Unix(int64(whole), int64(fraction*1e9)).Round(precision).UTC()
		switch {
		case q.Zone == nil:
		case q.Epoch == SpreadsheetDays:
			times[i] = WithZone(times[i], q.Zone)
		default:
			times[i] = times[i].In(q.Zone)
		}
	}
	return times, nil
}
