package csvcolumn

import (
	"slices"
	"time"

	"github.com/lockstep/lockstep/internal/text/textfile"
	"github.com/lockstep/lockstep/internal/text/timetext"
)

var orderNames = map[timetext.Order]string{timetext.DMY: "dmy", timetext.MDY: "mdy", timetext.YMD: "ymd"}

// anyDate is the date of the timestamps that have none. No zone changed its clocks then.
var anyDate = time.Date(2001, time.January, 10, 0, 0, 0, 0, time.UTC)

// clockTimes returns the stamps as times in UTC, whatever their zones. All dates are read in one order:
// the given one or, if that is 0, the one that fits them all.
func (c timeCells) clockTimes(stamps []timetext.Stamp, order timetext.Order) (times []time.Time, err error) {
	if order == 0 {
		if order, err = c.detectOrder(stamps); err != nil {
			return nil, err
		}
	}
	times = make([]time.Time, len(stamps))
	for i, s := range stamps {
		date, exists := anyDate, true
		if s.HasDate {
			date, exists = s.Date(order)
		}
		if !exists {
			return nil, textfile.Errorf(c.lines[i], "%s is not a date with format = %q; change the one or the other", c.quote(i), orderNames[order])
		}
		times[i] = date.Add(s.Time)
	}
	return times, nil
}

func (c timeCells) detectOrder(stamps []timetext.Stamp) (timetext.Order, error) {
	possible, narrowedBy := timetext.AnyOrder, 0
	for i, s := range stamps {
		switch orders := s.Orders(); {
		case orders == 0:
			return 0, textfile.Errorf(c.lines[i], `the date of %s does not exist; correct it, or give its order with format = "dmy", "mdy" or "ymd"`, c.quote(i))
		case orders&possible == 0:
			return 0, textfile.Errorf(c.lines[i], "%s and %s on line %d have their day and month in different orders; use one in the whole column",
				c.quote(i), c.quote(narrowedBy), c.lines[narrowedBy])
		case orders&possible != possible:
			possible, narrowedBy = orders&possible, i
		}
	}
	orders := slices.DeleteFunc([]timetext.Order{timetext.DMY, timetext.MDY, timetext.YMD}, func(o timetext.Order) bool { return o&possible == 0 })
	for _, other := range orders[1:] {
		for i, s := range stamps {
			a, _ := s.Date(orders[0])
			if b, _ := s.Date(other); s.HasDate && !a.Equal(b) {
				const layout = "2 January 2006"
				return 0, textfile.Errorf(c.lines[i], "%s is ambiguous; add format = %q if it is %s, or format = %q if it is %s",
					c.quote(i), orderNames[orders[0]], a.Format(layout), orderNames[other], b.Format(layout))
			}
		}
	}
	return orders[0], nil
}

// WithZone returns the time in a zone at which its clocks show what those of t do.
func WithZone(t time.Time, zone *time.Location) time.Time {
	return time.Date(t.Year(), t.Month(), t.Day(), t.Hour(), t.Minute(), t.Second(), t.Nanosecond(), zone)
}

// applyZones moves the results of clockTimes to their zones. If zone is nil, each keeps the offset that
// it was written with, and all must be local times of one place.
func (c timeCells) applyZones(times []time.Time, stamps []timetext.Stamp, zone *time.Location) error {
	const advice = `name the zone of the model's clock, as in zone = "Europe/Berlin" or zone = "+01:00"`
	offsets, lowest, highest := map[time.Duration]*time.Location{}, 0, 0
	for i, s := range stamps {
		switch {
		case zone != nil && s.HasOffset:
			times[i] = times[i].Add(-s.Offset).In(zone)
		case zone != nil:
			times[i] = WithZone(times[i], zone)
			if s.Abbreviation != "" {
				var ok bool
				if times[i], ok = withAbbreviation(times[i], s.Abbreviation); !ok {
					return textfile.Errorf(c.lines[i], "%s is not a time of the zone %q; name the zone that it is in, or write an offset such as -05:00 for %s",
						c.quote(i), zone, s.Abbreviation)
				}
			}
		case s.HasOffset != stamps[0].HasOffset, s.Abbreviation != stamps[0].Abbreviation:
			return textfile.Errorf(c.lines[i], "%s and %s on line %d differ in their zones; %s", c.quote(i), c.quote(0), c.lines[0], advice)
		case s.HasOffset:
			if offsets[s.Offset] == nil {
				offsets[s.Offset] = time.FixedZone("", int(s.Offset/time.Second))
			}
			times[i] = WithZone(times[i], offsets[s.Offset])
			if s.Offset < stamps[lowest].Offset {
				lowest = i
			} else if s.Offset > stamps[highest].Offset {
				highest = i
			}
		}
	}
	if len(offsets) > 1 && (stamps[highest].Offset-stamps[lowest].Offset > time.Hour || !changesRarely(times)) {
		a, b := max(lowest, highest), min(lowest, highest)
		return textfile.Errorf(c.lines[a], "%s and %s on line %d differ in their zones; %s", c.quote(a), c.quote(b), c.lines[b], advice)
	}
	return nil
}

// withAbbreviation returns the time at which the clocks of t's zone show t and have the given name, and
// whether there is one. The name tells apart the two passes through the hour that autumn repeats.
func withAbbreviation(t time.Time, abbreviation string) (time.Time, bool) {
	for _, shift := range [...]time.Duration{0, time.Hour, -time.Hour} {
		other := t.Add(shift)
		if name, _ := other.Zone(); name == abbreviation && other.Hour() == t.Hour() {
			return other, true
		}
	}
	return t, false
}

// changesRarely reports whether the offsets of the times change at most once a week, as those of one place
// with daylight saving do.
func changesRarely(times []time.Time) bool {
	sorted := slices.SortedFunc(slices.Values(times), time.Time.Compare)
	var changed time.Time
	for i, t := range sorted[1:] {
		if t.Location() != sorted[i].Location() {
			if t.Sub(changed) < 7*24*time.Hour {
				return false
			}
			changed = t
		}
	}
	return true
}
