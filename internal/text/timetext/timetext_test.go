package timetext

import (
	"math"
	"testing"
	"time"
)

var durations = map[string]float64{
	"0:02:30": 150, "00:02:30": 150, "26:00:01": 93601, "0:02:30.25": 150.25, "0:02:30,5": 150.5, "02:30.5": 150.5,
	"0 days 00:02:30": 150, "1 day, 0:02:30": 86550, "2 days 00:00:00.500000": 172800.5, "1.00:02:30": 86550, "1 day 02:30": 95400,
	"2m30s": 150, "1 h 5 min": 3900, "2.5 Minutes": 150, "1,5 h": 5400, "1 hour, 5 seconds": 3605, "250ms": 0.25, "3 days": 259200,
	"PT2M30S": 150, "P1DT1H": 90000, "P0DT0H2M30.5S": 150.5, "P2D": 172800,
}

func TestDurations(t *testing.T) {
	for text, want := range durations {
		if d, ok := ParseDuration(text, UnknownClock); !ok || d.Ambiguous || d.Seconds != want {
			t.Errorf("%q: got %+v, %v; want %v", text, d, ok, want)
		}
	}
	for _, text := range []string{
		"", "150", "2.5", "0:60:00", "0:02:60", "0:2:30", "-0:02:30", "-1 days +23:57:30", "1:00:00:00", "8:15:00 AM", "1,500 s", "30s 2m",
		"1 h 0:02:30", "P1M", "PT", "5 kg", "0:02:30 x", "2024-03-04", "9999999999:00:00", "1e3 s",
	} {
		if d, ok := ParseDuration(text, MinutesSeconds); ok {
			t.Errorf("%q is read as %+v", text, d)
		}
	}
}

func TestOneColonNeedsAClock(t *testing.T) {
	for clock, want := range map[Clock]Duration{UnknownClock: {Ambiguous: true}, MinutesSeconds: {Seconds: 150, Step: 1}, HoursMinutes: {Seconds: 9000, Step: 60}} {
		if d, ok := ParseDuration("2:30", clock); !ok || d != want {
			t.Errorf("with clock %d: got %+v, %v", clock, d, ok)
		}
	}
}

// stamps maps timestamps to their meaning, with the day first where the spelling allows both.
var stamps = map[string]string{
	"2024-03-04T08:15:30":              "2024-03-04 08:15:30",
	"2024-03-04 08:15:30.25":           "2024-03-04 08:15:30.25",
	"2024-03-04 08:15:30,123456789123": "2024-03-04 08:15:30.123456789",
	"2024-03-04T08:15Z":                "2024-03-04 08:15:00 0s",
	"2024-03-04 08:15:30+01":           "2024-03-04 08:15:30 1h0m0s",
	"2024-03-04T08:15:30.5-05:30":      "2024-03-04 08:15:30.5 -5h30m0s",
	"2024-03-04 08:15:30 +0100 CET":    "2024-03-04 08:15:30 1h0m0s",
	"2024-03-04 08:15:30 EST":          "2024-03-04 08:15:30 EST",
	"2024-03-04 24:00":                 "2024-03-05 00:00:00",
	"20240304T081530Z":                 "2024-03-04 08:15:30 0s",
	"20240304081530":                   "2024-03-04 08:15:30",
	"2024/3/4":                         "2024-03-04 00:00:00",
	"2024年3月4日 8:15":                   "2024-03-04 08:15:00",
	"4/3/2024 12:15 AM":                "2024-03-04 00:15:00",
	"4/3/24, 12:15:30\u202fpm":         "2024-03-04 12:15:30",
	"04.03.99 08:15":                   "1999-03-04 08:15:00",
	"04-Mar-24 8:15 p.m.":              "2024-03-04 20:15:00",
	"04MAR2024:08:15:30":               "2024-03-04 08:15:30",
	"04/Mar/2024:08:15:30 -0700":       "2024-03-04 08:15:30 -7h0m0s",
	"Monday, March 4th, 2024 at 8 pm":  "2024-03-04 20:00:00",
	"Mon Mar  4 08:15:30 UTC 2024":     "2024-03-04 08:15:30 0s",
	"Mon, 04 Mar 2024 08:15:30 GMT":    "2024-03-04 08:15:30 0s",
	"8:15 AM Sat 5 Oct 2024":           "2024-10-05 08:15:00",
	"Sept. 4, 2024":                    "2024-09-04 00:00:00",
	"8:15":                             "08:15:00",
	"8:15:30 PM":                       "20:15:30",

	"Mon Mar 04 2024 08:15:30 GMT+0100 (Central European Time)": "2024-03-04 08:15:30 1h0m0s",
	"2024-03-04T08:15:30+01:00[Europe/Berlin]":                  "2024-03-04 08:15:30 1h0m0s",
}

func TestStamps(t *testing.T) {
	for text, want := range stamps {
		s, ok := ParseStamp(text)
		date, exists := s.Date(DMY)
		got := date.Add(s.Time).Format("2006-01-02 15:04:05.999999999")
		if !exists {
			got = time.Time{}.Add(s.Time).Format(time.TimeOnly)
		}
		if s.HasOffset {
			got += " " + s.Offset.String()
		} else if s.Abbreviation != "" {
			got += " " + s.Abbreviation
		}
		if !ok || got != want {
			t.Errorf("%q: got %s, %v; want %s", text, got, ok, want)
		}
	}
	for _, text := range []string{
		"", "Total", "150", "1709540130", "45355.34", "1,234,567", "1,2,30", "1 2 30", "25:00", "8:60", "13:15 PM", "2024-03-04 8", "2024-03-04 08:15:61", "4 March",
		"2024-03-04 08:15+25:00", "2024-03-04 08:15 to 09:00", "2024-03-04 08:15 (late)", "4 März 2024", "3/2024/4", "8:15:30:12", "1.2.3",
	} {
		if s, ok := ParseStamp(text); ok {
			t.Errorf("%q is read as %+v", text, s)
		}
	}
}

func TestOrders(t *testing.T) {
	for text, want := range map[string]Order{
		"3/4/2024": DMY | MDY, "13/4/2024": DMY, "4/13/24": MDY, "04.03.2024": DMY, "04-03-24": AnyOrder, "24-03-04": DMY | YMD,
		"2024-03-04": AnyOrder, "4 March 2024": AnyOrder, "2023-02-29": 0, "13/13/2024": 0,
	} {
		if s, _ := ParseStamp(text); s.Orders() != want {
			t.Errorf("%q: got the orders %03b, want %03b", text, s.Orders(), want)
		}
	}
}

// FuzzDuration compares with the standard library, wherever both read a text.
func FuzzDuration(f *testing.F) {
	for text := range durations {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		d, ok := ParseDuration(text, MinutesSeconds)
		if ok && !(d.Seconds >= 0 && d.Seconds < 1e15 && d.Step > 0) {
			t.Fatalf("got %+v", d)
		}
		if want, err := time.ParseDuration(text); ok && err == nil && math.Abs(d.Seconds-want.Seconds()) > 1e-8*(1+d.Seconds) {
			t.Fatalf("got %v, want %v", d.Seconds, want)
		}
	})
}

// FuzzStamp compares with the standard library, wherever both read a text.
func FuzzStamp(f *testing.F) {
	for text := range stamps {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		s, ok := ParseStamp(text)
		if !ok {
			return
		}
		if s.Time < 0 || s.Time > 24*time.Hour || s.Offset.Abs() >= 15*time.Hour || !s.HasDate && !s.HasTime {
			t.Fatalf("got %+v", s)
		}
		for _, layout := range []string{time.RFC3339Nano, time.DateTime, time.RFC1123Z, time.ANSIC, "1/2/2006 3:04 PM"} {
			date, exists := s.Date(MDY)
			if want, err := time.Parse(layout, text); err == nil && (!exists || !date.Add(s.Time-s.Offset).Equal(want)) {
				t.Fatalf("got %+v, want %v", s, want)
			}
		}
	})
}
