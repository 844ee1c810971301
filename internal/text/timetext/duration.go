package timetext

import (
	"math"
	"strconv"
	"strings"
)

// A Clock says what a duration with one colon, such as 2:30, means.
type Clock int

// The meanings of 2:30. With UnknownClock, it is ambiguous.
const (
	UnknownClock Clock = iota
	MinutesSeconds
	HoursMinutes
)

// A Duration is a length of time that is not negative.
type Duration struct {
	Seconds float64
	// Step is the place value of its last digit in seconds, which shows how it may have been rounded.
	Step float64
	// Ambiguous is set for a text such as 2:30 with an [UnknownClock]. The other fields are then 0.
	Ambiguous bool
}

const minute, hour, day = 60, 3600, 86400

var unitSeconds = map[string]float64{
	"d": day, "day": day, "days": day,
	"h": hour, "hr": hour, "hrs": hour, "hour": hour, "hours": hour,
	"m": minute, "min": minute, "mins": minute, "minute": minute, "minutes": minute,
	"s": 1, "sec": 1, "secs": 1, "second": 1, "seconds": 1,
	"ms": 0.001,
}

// ParseDuration reads a duration in one of these forms, and reports whether the text is one:
//
//	0:02:30   26:00:00   0:02:30.25   2:30.5   2:30
//	0 days 00:02:30   1 day, 0:02:30   1.00:02:30
//	2m30s   1 h 5 min   2.5 minutes   PT2M30S
//
// A number alone is not a duration.
func ParseDuration(text string, clock Clock) (Duration, bool) {
	ts := split(text)
	if len(ts) < 2 {
		return Duration{}, false
	}
	if ts.at(1).text == "." && ts.at(3).text == ":" && ts.at(5).text == ":" { // .NET puts a point after the days
		ts[1].text = "d"
	}
	inDate := ts.accept("p") // before the T of ISO 8601, M means months
	ts.accept("pt")

	var d Duration
	previous := math.Inf(1) // the last unit; they must come in falling order
	for len(ts) > 0 {
		if !ts.at(0).hasDigits(1, 9) {
			return Duration{}, false
		}
		if ts.at(1).text == ":" {
			if previous == day && clock == UnknownClock {
				clock = HoursMinutes
			}
			if rest, ok := ts.clockDuration(clock); ok && previous >= day {
				rest.Seconds += d.Seconds
				return rest, true
			}
			return Duration{}, false
		}
		whole, mark := ts.next().text, ts.at(0).text
		fraction := ts.fraction()
		name := ts.next().text
		if inDate && name == "dt" {
			name, inDate = "d", false
		}
		unit, known := unitSeconds[name]
		mayBeThousands := mark == "," && len(fraction) == 3 && whole != "0"
		if !known || unit >= previous || inDate && unit != day || mayBeThousands {
			return Duration{}, false
		}
		d.Seconds += float64(decimal(whole, fraction) * unit)
		d.Step, previous = unit*math.Pow10(-len(fraction)), unit
		ts.accept(",")
	}
	return d, true
}

// clockDuration reads h:mm:ss, m:ss or h:mm, which must end the text.
func (ts *tokens) clockDuration(clock Clock) (Duration, bool) {
	first := int64(ts.next().value())
	second, ok := ts.sixtieths()
	third, hasThird := ts.sixtieths()
	fraction := ts.fraction()
	var seconds int64
	switch {
	case !ok || len(*ts) > 0:
		return Duration{}, false
	case hasThird:
		seconds = first*hour + int64(second*minute+third)
	case clock == MinutesSeconds, clock == UnknownClock && fraction != "": // spreadsheets write mm:ss.0, but no h:mm.0
		seconds = first*minute + int64(second)
	case clock == HoursMinutes:
		return Duration{Seconds: float64(first*hour + int64(second*minute)), Step: minute}, fraction == ""
	default:
		return Duration{Ambiguous: true}, true
	}
	return Duration{Seconds: decimal(strconv.FormatInt(seconds, 10), fraction), Step: math.Pow10(-len(fraction))}, true
}

// decimal returns the number with the given digits before and after its point, rounded once.
func decimal(whole, fraction string) float64 {
	x, _ := strconv.ParseFloat(strings.TrimSuffix(whole+"."+fraction, "."), 64)
	return x
}
