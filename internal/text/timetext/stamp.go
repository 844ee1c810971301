package timetext

import (
	"slices"
	"strings"
	"time"
)

// A Stamp is a timestamp as it is written: a date, a time of day, or both, and perhaps a zone.
type Stamp struct {
	date                        date
	HasDate, HasTime, HasOffset bool

	Time   time.Duration // since midnight, up to 24 hours
	Offset time.Duration // east of UTC
	// Abbreviation names the zone of a stamp without an offset, as in "EST". Many such names stand for
	// several zones, so it is not turned into an offset.
	Abbreviation string
}

// ParseStamp reads a timestamp in forms such as these, and reports whether the text is one:
//
//	2024-03-04T08:15:30.25+01:00   2024-03-04 08:15   20240304T081530Z   2024/3/4
//	3/4/2024 8:15 AM   04.03.24, 08:15:30   4 March 2024 at 8 pm   04/Mar/2024:08:15:30 +0100
//	Mon Mar 4 08:15:30 UTC 2024   08:15   8:15:30 p.m.
//
// The names of months and days are English. It does not check that the date exists; see [Stamp.Date].
func ParseStamp(text string) (s Stamp, ok bool) {
	if i := strings.IndexAny(text, "(["); i > 0 && strings.ContainsAny(text[len(text)-1:], ")]") {
		// JavaScript and Java add the zone's name to its offset.
		s, ok = parseStamp(text[:i])
		return s, ok && s.HasOffset
	}
	return parseStamp(text)
}

func parseStamp(text string) (s Stamp, ok bool) {
	ts := withColons(split(text))
	for i := range ts {
		rest := ts[i:]
		if t, ok := rest.timeOfDay(); ok {
			s.Time, s.HasTime = t, true
			if !s.readZone(&rest) {
				return s, false
			}
			ts = append(ts[:i], rest...)
			break
		}
		if ts[i].hasDigits(1, 2) && ts.at(i+1).text == ":" { // a time that does not exist
			return s, false
		}
	}
	if len(ts) == 0 || len(ts) == 1 && ts[0].text == "t" {
		return s, s.HasTime
	}
	s.date, s.HasDate = parseDate(ts)
	return s, s.HasDate
}

// withColons rewrites the time in 20240304T081530, 20240304 0815 or 20240304081530 as 08:15:30.
func withColons(ts tokens) tokens {
	if ts.at(0).hasDigits(14, 14) {
		ts = slices.Replace(ts, 0, 1, token{text: ts[0].text[:8]}, token{text: ts[0].text[8:]})
	}
	i := 1
	if ts.at(i).text == "t" {
		i++
	}
	digits := ts.at(i).text
	if !ts.at(0).hasDigits(8, 8) || !ts.at(i).hasDigits(4, 4) && !ts.at(i).hasDigits(6, 6) {
		return ts
	}
	parts := tokens{{text: digits[:2]}, {text: ":"}, {text: digits[2:4]}}
	if len(digits) == 6 {
		parts = append(parts, token{text: ":"}, token{text: digits[4:]})
	}
	return slices.Replace(ts, i, i+1, parts...)
}

// timeOfDay reads a time such as 8:15, 08:15:30.25 or 8 pm.
func (ts *tokens) timeOfDay() (time.Duration, bool) {
	if !ts.at(0).hasDigits(1, 2) {
		return 0, false
	}
	hours := ts.next().value()
	minutes, hasMinutes := ts.sixtieths()
	seconds, hasSeconds := ts.sixtieths()
	nanoseconds := 0
	if hasSeconds {
		nanoseconds = token{text: (ts.fraction() + "000000000")[:9]}.value()
	}
	am := ts.accept("am") || ts.accept("a", ".", "m")
	pm := !am && (ts.accept("pm") || ts.accept("p", ".", "m"))
	if am || pm {
		ts.accept(".")
		if hours > 12 || pm && hours == 0 {
			return 0, false
		}
		if hours %= 12; pm {
			hours += 12
		}
	}
	t := time.Duration(hours*hour+minutes*minute+seconds)*time.Second + time.Duration(nanoseconds)
	return t, (hasMinutes || am || pm) && t <= 24*time.Hour && ts.at(0).text != ":"
}

// readZone reads what may follow a time: Z, UTC, +01, -0500, GMT+1:00, CET or +0100 CET. It returns false
// if that is malformed.
func (s *Stamp) readZone(ts *tokens) bool {
	s.HasOffset = ts.accept("z") || ts.accept("utc") || ts.accept("gmt")
	if sign := ts.at(0).text; (sign == "+" || sign == "-" || sign == "−") && ts.at(1).isNumber() && !ts.at(1).spaced {
		ts.next()
		number := ts.next()
		hours := number.value()
		minutes, _ := ts.sixtieths()
		if number.hasDigits(4, 4) {
			hours, minutes = hours/100, hours%100
		}
		if len(number.text) > 4 || hours > 14 || minutes > 59 {
			return false
		}
		s.Offset, s.HasOffset = time.Duration(hours*hour+minutes*minute)*time.Second, true
		if sign != "+" {
			s.Offset = -s.Offset
		}
	}
	word := ts.at(0)
	isAbbreviation := word.isWord() && len(word.text) >= 2 && len(word.text) <= 5 &&
		(strings.HasSuffix(word.text, "t") || word.text == "utc" || word.text == "msk") &&
		nameIndex(months, word.text) < 0 && nameIndex(weekdays, word.text) < 0
	if isAbbreviation {
		if ts.next(); !s.HasOffset {
			s.Abbreviation = strings.ToUpper(word.text)
		}
	}
	return true
}
