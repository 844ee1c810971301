package csvcolumn

import (
	"slices"
	"strings"
	"testing"
	"time"
	_ "time/tzdata" // for systems without a database of zones

	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/internal/text/textfile"
	"github.com/lockstep/lockstep/internal/text/timetext"
)

func TestTimes(t *testing.T) {
	berlin, err := time.LoadLocation("Europe/Berlin")
	testkit.Must(t, err)
	twoColumns := TimeQuery{Source: Source{Column: "day"}, TimeColumn: "time"}
	for _, c := range []struct {
		text          string
		query         TimeQuery
		want, warning string
	}{
		{"3/4/2024 8:00\n3/14/2024 9:00\n", TimeQuery{}, "03-04 08:00:00Z 03-14 09:00:00Z", ""},
		{"3/4/2024 8:00\n14/4/2024 9:00\n", TimeQuery{}, "04-03 08:00:00Z 04-14 09:00:00Z", ""},
		{"3/3/2024 8:00\n", TimeQuery{}, "03-03 08:00:00Z", ""},
		{"3/4/2024 8:00\n", TimeQuery{Order: timetext.DMY}, "04-03 08:00:00Z", ""},
		{"start\nMar 4, 2024 8:00 AM\nMar 5, 2024\n", TimeQuery{}, "03-04 08:00:00Z 03-05 00:00:00Z", ""},
		{"2024-03-30T08:00+01:00\n2024-03-31T08:00+02:00\n", TimeQuery{}, "03-30 08:00:00+01 03-31 08:00:00+02", ""},
		{"2024-03-30T08:00Z\n2024-03-31 08:00\n", TimeQuery{Zone: berlin}, "03-30 09:00:00+01 03-31 08:00:00+02", ""},
		{"2024-10-27 02:30 CEST\n2024-10-27 02:30 CET\n", TimeQuery{Zone: berlin}, "10-27 02:30:00+02 10-27 02:30:00+01", ""},
		{"1709540130.1\n", TimeQuery{Epoch: UnixSeconds, Zone: berlin}, "03-04 09:15:30.1+01", ""},
		{"1709540130100\n", TimeQuery{Epoch: UnixMilliseconds}, "03-04 08:15:30.1Z", ""},
		{"45355,3333333333\n", TimeQuery{Source: Source{Decimal: ','}, Epoch: SpreadsheetDays, Zone: berlin}, "03-04 08:00:00+01", ""},
		{"time;day\n8:15 PM;04.03.2024\n;04.03.2024\n", twoColumns, "03-04 20:15:00Z", "3: the date or the time is missing"},
		{"time,day\n08:15,2024-03-04 00:00:00\n", twoColumns, "03-04 08:15:00Z", ""},
		{"2024-03-04 08:00\nNaT\n", TimeQuery{}, "03-04 08:00:00Z", `2: the column has "NaT"`},
		{"2024-03-04 08:00\n1\n", TimeQuery{}, "03-04 08:00:00Z", `2: "1" is not a timestamp, so the rows from here on are left out; add footer = 1`},
		{"1709540130\n1\n", TimeQuery{Epoch: UnixSeconds}, "03-04 08:15:30Z", `2: "1" is not a timestamp, so`},
		{"2024-03-04 08:00\nTotal\n", TimeQuery{}, "03-04 08:00:00Z", `2: "Total" is not a timestamp, so`},
	} {
		times, err := ReadTimes(c.text, c.query)
		var got []string
		for _, value := range times.Values {
			got = append(got, value.Format("01-02 15:04:05.999999999Z07"))
		}
		if w := warningsOf(times.Warnings); err != nil || strings.Join(got, " ") != c.want || !strings.HasPrefix(w, c.warning) || (w == "") != (c.warning == "") {
			t.Errorf("%q: got %v, %q, %v; want %s, %q", c.text, got, w, err, c.want, c.warning)
		}
	}
}

var badTimes = map[string]string{
	"3/3/2024 8:00\n3/4/2024 8:00\n":             `2: "3/4/2024 8:00" is ambiguous; add format = "dmy" if it is 3 April 2024, or format = "mdy" if it is 4 March 2024`,
	"3/14/2024\n14/3/2024\n":                     `2: "14/3/2024" and "3/14/2024" on line 1 have their day and month in different orders`,
	"2023-02-29 08:00\n":                         `1: the date of "2023-02-29 08:00" does not exist`,
	"1709540130\n":                               `1: "1709540130" is a number; say what it counts`,
	"8:00\n9:00\n17\n":                           `3: "17" is not a timestamp, as the cells above it are; correct it, or add footer = 1`,
	"8:00\nsoon\n9:00\n":                         `2: "soon" is not a timestamp`,
	"2024-03-04 8:00\n9:00\n":                    `2: only one of "9:00" and`,
	"2024-03-04 8:00Z\n2024-03-04 9:00\n":        `2: "2024-03-04 9:00" and "2024-03-04 8:00Z" on line 1 differ in their zones`,
	"2024-03-04 8:00 EST\n2024-03-04 9:00 PST\n": `2: "2024-03-04 9:00 PST" and`,
	"2024-03-04 8:00Z\n2024-03-04 9:00-05:00\n":  `2: "2024-03-04 9:00-05:00" and`,
	"2024-03-04 8:00Z\n2024-03-04 10:00+01:00\n2024-03-04 10:00:00Z\n": `2: "2024-03-04 10:00+01:00" and`,
}

func TestErrorsInTimes(t *testing.T) {
	check := func(text string, q TimeQuery, want string) {
		t.Helper()
		_, err := ReadTimes(text, q)
		checkError(t, text, err, want)
	}
	for text, want := range badTimes {
		check(text, TimeQuery{}, want)
	}
	check("3/14/2024\n", TimeQuery{Order: timetext.DMY}, `1: "3/14/2024" is not a date with format = "dmy"`)
	check("1709540130100\n", TimeQuery{Epoch: UnixSeconds}, `1: with this format, "1709540130100" is not between`)
	check("2024-03-04 8:00 EST\n", TimeQuery{Zone: time.UTC}, `1: "2024-03-04 8:00 EST" is not a time of the zone "UTC"`)
}

// FuzzReadTimes checks that the times read with a detected order are those that some stated order gives.
func FuzzReadTimes(f *testing.F) {
	for text := range badTimes {
		f.Add([]byte(text), "", "")
	}
	f.Add([]byte("time;day\n8:15 PM;04.03.2024\n"), "day", "time")
	f.Add([]byte("3/4/24 8:00+01\n3/14/24 9:00+02\nTotal\n"), "", "")
	f.Fuzz(func(t *testing.T, data []byte, column, timeColumn string) {
		text, err := textfile.DecodeLegacy(data)
		if err != nil {
			return
		}
		q := TimeQuery{Source: Source{Column: column}, TimeColumn: timeColumn}
		got, err := ReadTimes(text, q)
		if err != nil {
			if strings.Contains(err.Error(), "\n") {
				t.Fatalf("an error of several lines: %q", err)
			}
			return
		}
		for _, q.Order = range []timetext.Order{timetext.DMY, timetext.MDY, timetext.YMD} {
			if stated, err := ReadTimes(text, q); err == nil && len(got.Lines) == len(got.Values) && slices.EqualFunc(stated.Values, got.Values, time.Time.Equal) {
				return
			}
		}
		t.Fatalf("no order gives %+v", got)
	})
}
