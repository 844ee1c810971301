package modelfile

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/lockstep/lockstep/internal/text/csvcolumn"
	"github.com/lockstep/lockstep/internal/text/textfile"
	"github.com/lockstep/lockstep/internal/text/timetext"
	"github.com/lockstep/lockstep/qnet/modelfile/internal/tree"
)

const (
	oneDay      = 24 * time.Hour
	maxLogYears = 100
	maxLogSpan  = maxLogYears * 366 * oneDay
)

// An arrivalLog is a column of timestamps, measured from the model's time 0. It is replayed (replay.go), or
// gives a rate for each period (logrates.go).
type arrivalLog struct {
	rows []logRow      // in order of time, and equal times in the order of the file
	unit time.Duration // the model's
	// zero is the local time at time 0, in UTC. Only its time of day counts unless dated is set.
	zero       time.Time
	dated      bool
	datedStart bool // the key start has a date, so the rows before it are not part of an earlier day
	warnings   []textfile.Error

	replayed *replayed       // made when it is first needed
	rates    cache[logRates] // by the periods and the key days
}

type logRow struct {
	line int
	// time is the time that has passed since time 0, in the model's unit.
	time float64
	// clock is how far the local clocks have moved since time 0. It differs from time by daylight saving.
	clock time.Duration
}

// A logQuery holds the keys of a table with timestamps.
type logQuery struct {
	csvcolumn.TimeQuery
	elapsed bool // the cells are the model's own times
	start   timetext.Stamp
}

// arrivalLog reads a table with the key timestamps, and returns the log and a key that identifies it.
func (r *reader) arrivalLog(t record, needsUnit bool) (_ *arrivalLog, _ source, key string) {
	t.forbid([]string{"column", "column_unit"}, "does not go with timestamps, which names the column; remove it")
	s := r.rows(t)
	q := readLogQuery(t, &s)
	if needsUnit || !q.elapsed {
		t.required("unit", `"minutes", for the model's unit of time`)
	}
	key = fmt.Sprintf("%s %q %v %v %q %v %v", s.key(), q.TimeColumn, q.Order, q.Epoch, t.get("zone").textOr(""), q.elapsed, q.start)
	log, err := r.files.logs.get(key, func() (*arrivalLog, error) { return r.files.readLog(s, q) })
	s.check(err)
	r.warnAbout(s, log.warnings)
	return log, s, key
}

func (f field) textOr(absent string) string {
	if !f.given() {
		return absent
	}
	return f.Text
}

// readLogQuery reads the keys that only timestamps have. It gives s its column.
func readLogQuery(t record, s *source) (q logQuery) {
	switch f := t.get("timestamps"); {
	case f.Kind == tree.Text:
		s.query.Column = f.columnName()
	case f.Kind == tree.List && len(f.Items) == 2:
		names := each(f, "", field.columnName)
		s.query.Column, q.TimeColumn = names[0], names[1]
	default:
		f.require(f.Kind == tree.Bool && f.boolean() && !t.get("where").given(),
			`the column's name in quotes, two names as in ["date", "time"], or true for a file of one column`)
	}
	q.Source = s.query.Source
	if f := t.get("format"); f.given() {
		switch i := f.keyword("dmy", "mdy", "ymd", "unix", "unix_ms", "spreadsheet", "elapsed"); {
		case i < 3:
			q.Order = []timetext.Order{timetext.DMY, timetext.MDY, timetext.YMD}[i]
		case q.TimeColumn != "":
			f.reject(`"dmy", "mdy" or "ymd" for a date and a time in two columns`)
		case i < 6:
			q.Epoch = []csvcolumn.Epoch{csvcolumn.UnixSeconds, csvcolumn.UnixMilliseconds, csvcolumn.SpreadsheetDays}[i-3]
		default:
			q.elapsed = true
			t.forbid([]string{"start", "zone"}, `does not go with format = "elapsed", whose times count from time 0; remove it`)
		}
	}
	if f := t.get("zone"); f.given() {
		q.Zone = f.zone()
	}
	if f := t.get("start"); f.given() {
		var ok bool
		q.start, ok = timetext.ParseStamp(f.Text)
		_, exists := q.start.Date(timetext.YMD)
		f.require(ok && q.start.Abbreviation == "" && (!q.start.HasDate && !q.start.HasOffset || exists && q.start.Orders() == timetext.AnyOrder),
			`a time of day such as "08:00", or a timestamp such as "2024-03-04 08:00"`)
	}
	return q
}

// zone reads the name of a time zone, or its offset.
func (f field) zone() *time.Location {
	const instead = `a zone that this system knows, such as "Europe/Berlin" or "UTC", or an offset such as "+01:00"`
	name := f.text(instead)
	if s, ok := timetext.ParseStamp("00:00 " + name); ok && s.HasOffset && !s.HasDate {
		return time.FixedZone(name, int(s.Offset/time.Second))
	}
	zone, err := time.LoadLocation(name)
	// The machine's own zone would make the results depend on the machine.
	f.require(err == nil && name != "" && !strings.HasPrefix(strings.ToLower(name), "local"), instead)
	return zone
}

func (f *csvFiles) readLog(s source, q logQuery) (*arrivalLog, error) {
	log := &arrivalLog{unit: time.Duration(s.query.Result * float64(time.Second)), rates: cache[logRates]{}}
	var err error
	if q.elapsed {
		err = log.readElapsed(f, s)
	} else {
		err = log.readTimestamps(f, s, q)
	}
	if err != nil {
		return nil, err
	}
	slices.SortFunc(log.rows, func(a, b logRow) int { return cmp.Or(cmp.Compare(a.time, b.time), cmp.Compare(a.line, b.line)) })
	return log, nil
}

func (l *arrivalLog) readElapsed(f *csvFiles, s source) error {
	s.query.Footer = cmp.Or(s.query.Footer, new(0)) // times have no total
	c, err := f.read(s.path, s.query)
	if err != nil {
		return err
	}
	l.warnings = c.Warnings
	for i, x := range c.Values {
		clock := math.Round(x * float64(l.unit))
		if clock > float64(maxLogSpan) {
			return textfile.Errorf(c.Lines[i], "the time %v is more than %d years after time 0; correct it, or the unit", x, maxLogYears)
		}
		l.rows = append(l.rows, logRow{c.Lines[i], x, time.Duration(clock)})
	}
	return nil
}

func (l *arrivalLog) readTimestamps(f *csvFiles, s source, q logQuery) error {
	text, err := f.text(s.path)
	if err != nil {
		return err
	}
	times, err := csvcolumn.ReadTimes(text, q.TimeQuery)
	if err != nil {
		return err
	}
	l.warnings, l.dated, l.datedStart = times.Warnings, !times.Undated, q.start.HasDate
	if times.OnlyDates && l.unit < oneDay {
		l.warnings = append(l.warnings, textfile.Error{Line: times.Lines[0],
			Message: `the timestamps are only dates, so all arrive at midnight; if another column has the times, name both, as in timestamps = ["date", "time"]`})
	}
	origin, err := timeZero(times, q)
	if err != nil {
		return err
	}
	l.zero = localTime(origin)
	for i, t := range times.Values {
		passed, clock := t.Sub(origin), localTime(t).Sub(l.zero)
		if passed.Abs() > maxLogSpan {
			return textfile.Errorf(times.Lines[i], "the timestamp is more than %d years from time 0, which is %s; correct the one or the other", maxLogYears, l.describeZero())
		}
		if times.Undated { // a time of day before the start belongs to the next day
			clock = (clock%oneDay + oneDay) % oneDay
			passed = clock
		}
		l.rows = append(l.rows, logRow{times.Lines[i], float64(passed) / float64(l.unit), clock})
	}
	return f.count(len(l.rows))
}

// localTime returns the time in UTC whose clock shows what that of t does.
func localTime(t time.Time) time.Time { return csvcolumn.WithZone(t, time.UTC) }

// timeZero returns the instant of the model's time 0. The key start gives its time of day, or else that is
// midnight. The key also gives its date, or else that is the date of the earliest row.
func timeZero(times csvcolumn.Times, q logQuery) (time.Time, error) {
	earliest := slices.MinFunc(times.Values, time.Time.Compare)
	date := localTime(earliest).Truncate(oneDay)
	if q.start.HasDate {
		if times.Undated {
			return date, textfile.Errorf(times.Lines[0], `the timestamps have no dates, and start has one; use a time of day, as in start = "08:00"`)
		}
		date, _ = q.start.Date(timetext.YMD)
	}
	local := date.Add(q.start.Time)
	// Rows with offsets of their own may be on both sides of a change of the clocks.
	zone := slices.MinFunc(times.Values, func(a, b time.Time) int {
		return cmp.Compare(localTime(a).Sub(local).Abs(), localTime(b).Sub(local).Abs())
	}).Location()
	if !q.start.HasOffset {
		return csvcolumn.WithZone(local, zone), nil
	}
	if !times.Zoned {
		return date, textfile.Errorf(times.Lines[0], "the timestamps have no zone, and start has one; remove it from start, or add zone")
	}
	return local.Add(-q.start.Offset).In(zone), nil
}

// describeZero returns time 0 for a message.
func (l *arrivalLog) describeZero() string {
	if l.dated {
		return l.zero.Format(time.DateTime)
	}
	return l.zero.Format(time.TimeOnly)
}
