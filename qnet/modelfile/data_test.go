package modelfile

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	_ "time/tzdata" // for systems without a database of zones

	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/qnet"
)

const gaps = `{ dist = "exp", mean = 10 }`

// withCSV makes every CSV file have the given text.
func withCSV(t *testing.T, text string) {
	testkit.Replace(t, &readFile, func(string, int) ([]byte, error) { return []byte(text), nil })
}

// checkWarning checks that the study has one warning about a CSV file, which contains want, or none if
// want is empty.
func checkWarning(t *testing.T, study *Study, want string) {
	t.Helper()
	got := slices.DeleteFunc(slices.Clone(study.Warnings), func(w string) bool { return !strings.Contains(w, ".csv") && !strings.Contains(w, "where") })
	if len(got) != min(1, len(want)) || want != "" && !strings.Contains(got[0], want) {
		t.Errorf("\n got the warnings %q\nwant %q", got, want)
	}
}

func TestSavedFilesGiveTheirMeans(t *testing.T) {
	for _, c := range []struct {
		file, keys string
		mean       float64
		warning    string
	}{
		{"durations", `, column = "Talk", unit = "seconds"`, 150, `:4: column "Talk" is empty`},
		{"durations", `, column = "Talk", unit = "Minutes"`, 2.5, "is empty"},
		{"missing", `, column = "stay"`, 12, `:3: column "stay" has "NA"`},
		{"missing", `, column = "stay", where = { ward = ["A", "C"] }`, 12, ""},
		{"no-header", "", 60, ""},
		{"no-header", `, unit = "hours"`, 60, ""},
		{"no-header", `, unit = "minutes", column_unit = "seconds"`, 1, ""},
		{"outcomes", `, column = "seconds", where = { result = "answered" }`, 120, ""},
		{"outcomes", `, column = "seconds"`, 72, "2 of the 5 service times are exactly 0; if those customers were never served, pick the others, as with where"},
		{"unlabelled-total", `, column = "duration"`, 3, `:32: "90" sums up the 30 values above it`},
		{"unlabelled-total", `, column = "duration", footer = 1`, 3, ""},
		{"unlabelled-total", `, column = "duration", footer = 0`, 180.0 / 31, ""},
	} {
		study := mustParse(t, edited("desk = 1", `desk = { dist = "resample", file = "testdata/`+c.file+`.csv"`+c.keys+" }"))
		if mean := study.Scenarios[0].Model.Classes[0].Service["desk"].Mean(); math.Abs(mean-c.mean) > 1e-12*c.mean {
			t.Errorf("%s%s: the mean is %v, want %v", c.file, c.keys, mean, c.mean)
		}
		checkWarning(t, study, c.warning)
	}
}

func TestSweepingAConditionKeepsTheCaseOfItsColumn(t *testing.T) {
	withCSV(t, "Rate,File,t\na,x,1\nb,x,2\n")
	text := edited("desk = 1", `desk = { dist = "sequence", file = "f.csv", column = "t", where = { File = "x" } }`)
	study := mustParse(t, text, "class.job.service.desk.where.Rate=a,b")
	equal(t, study.Scenarios[1].Model.Classes[0].Sequences.Service["desk"], []float64{2})
}

func TestValuesByPeriodFromColumns(t *testing.T) {
	withCSV(t, "hour;calls;agents;factor\n8;30;2;1\n9;15;inf;2\n10;0;0;1\nSumme;45;;\n")
	text := edited("# desk", `servers = { file = "f.csv", column = "agents" }`, "mean = 10", `count = { file = "f.csv", column = "calls" }`, "# job", "[day]\nperiod = 60")
	study := mustParse(t, text)
	n := study.Scenarios[0].Model
	equal(t, n.Day, []float64{60, 60, 60})
	equal(t, n.Stations[0].Staffing, []int{2, qnet.Infinite, 0})
	equal(t, n.Classes[0].Pace, []float64{0.5, 0.25, 0})
	checkWarning(t, study, `"45" sums up`)

	pace := func(settings ...string) []float64 { return networkOf(t, text, settings...).Classes[0].Pace }
	equal(t, pace("day.periods=[10,30,5]"), []float64{3, 0.5, 0})
	equal(t, pace("class.job.arrivals.count=[6,12,3]", "station.desk.servers=2"), []float64{0.1, 0.2, 0.05})
	equal(t, pace("class.job.arrivals.rate={file='f.csv',column=calls}", "class.job.pace={file='f.csv',column=factor}"), []float64{30, 30, 0})
	equal(t, mustParse(t, text, "day.period=60,30").Scenarios[1].Model.Classes[0].Pace, []float64{1, 0.5, 0})
}

const unsortedLog = `start,result,talk
2024-03-04 08:30:00,answered,0:03:00
2024-03-04 07:59:00,answered,0:09:00
2024-03-04 08:00:00,answered,0:01:00
2024-03-04 08:10:00,hung up,NA
2024-03-04 08:30:00,answered,0:04:00
2024-03-04 08:20:30,answered,0:02:00
`

const replay = `{ dist = "sequence", file = "f.csv", timestamps = "start", unit = "minutes", start = "08:00", where = { result = "answered" } }`

func TestReplayedRowsKeepTheirServiceTimes(t *testing.T) {
	withCSV(t, unsortedLog)
	text := edited(gaps, replay, "desk = 1", `desk = { dist = "sequence", file = "./f.csv", column = "talk", unit = "minutes" }`)
	study := mustParse(t, text)
	equal(t, study.Scenarios[0].Model.Classes[0].Sequences, qnet.Sequences{Arrivals: []float64{0, 20.5, 9.5, 0}, Service: map[string][]float64{"desk": {1, 2, 3, 4}}})
	checkWarning(t, study, "f.csv:3: this row is before time 0, which is 2024-03-04 08:00:00, and is left out (such rows: 1 of 5)")
	equal(t, study.Files, []string{"f.csv"})

	study = mustParse(t, text, "class.job.arrivals.start=07:30,08:25")
	equal(t, study.Scenarios[0].Model.Classes[0].Sequences.Service["desk"], []float64{9, 1, 2, 3, 4})
	equal(t, study.Scenarios[1].Model.Classes[0].Sequences.Service["desk"], []float64{3, 4})
	equal(t, networkOf(t, text, "class.job.arrivals=10").Classes[0].Sequences.Service["desk"], []float64{3, 9, 1, 4, 2})

	checkWarning(t, mustParse(t, text, "class.job.arrivals.start=07:30", "class.job.service.desk.where.talk='0:01:00'"), "it has 1 value for 5 arrivals")
	checkWarning(t, mustParse(t, text, "class.job.arrivals.start=00:00"), "f.csv:3: this row is at time 479, so the run ends before it arrives (such rows: 5 of 5); time 0 is 2024-03-04 00:00:00")
	checkRejected(t, `m.toml:14: class "job": service.desk: f.csv:5: column "talk" has "NA" in this row, and the arrival of this row needs a value`, text, "class.job.arrivals.where={}")
}

func TestTimeZero(t *testing.T) {
	const clocksChange = "2024-03-31T03:30+02:00\n2024-03-31T01:30+01:00\n"
	for _, c := range []struct {
		csv, keys string
		gaps      []float64
	}{
		{"2024-03-05 01:00\n2024-03-04 02:00\n", "", []float64{2, 23}},
		{"2024-03-04 02:00\n", ", start = 2024-03-03T23:00:00", []float64{3}},
		{"2024-03-04 02:00Z\n", `, start = "2024-03-04 02:00+01:00"`, []float64{1}},
		{"2024-03-04 02:00Z\n", `, zone = "+03:00"`, []float64{5}},
		{"1:00 AM\n11:00 PM\n", ", start = 22:00:00", []float64{1, 2}},
		{clocksChange, "", []float64{1.5, 1}},
		{"2024-03-31 03:30\n", `, zone = "Europe/Berlin"`, []float64{2.5}},
		{"1709517600\n", `, format = "unix"`, []float64{2}},
		{"4\n0\n1.5\n5.5\n", `, format = "elapsed"`, []float64{0, 1.5, 2.5, 1.5}},
	} {
		withCSV(t, c.csv)
		study := mustParse(t, edited(gaps, `{ dist = "sequence", file = "f.csv", timestamps = true, unit = "hours"`+c.keys+" }"))
		equal(t, study.Scenarios[0].Model.Classes[0].Sequences.Arrivals, c.gaps)
		checkWarning(t, study, "")
	}
}

func TestGapsSumToTheTimes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		var rows []logRow
		for seconds := 0; len(rows) < 12; {
			seconds += random.IntN(3) * random.IntN(1<<len(rows)*20)
			if random.IntN(3) == 0 {
				seconds += 60 - seconds%60
			}
			rows = append(rows, logRow{time: float64(seconds) / 60})
		}
		now := 0.0
		for i, gap := range newReplayed(rows).gaps {
			now += gap
			want := rows[i].time
			isNeighbour := math.Float64bits(want)&1 == 1 && math.Nextafter(now, want) == want
			if gap < 0 || now != want && !isNeighbour {
				t.Fatalf("row %d of %v arrives at %v", i, rows, now)
			}
		}
	}
}

func TestRatesFromTimestamps(t *testing.T) {
	const twoDays = "2024-03-05 08:59:59\n2024-03-04 08:00\n2024-03-04 08:30\n2024-03-04 09:00\n"
	for _, c := range []struct {
		csv, keys, day string
		rates          []float64
		warning        string
	}{
		{twoDays, `, start = "08:00"`, "periods = [1, 2]", []float64{1.5, 0.25}, ""},
		{twoDays, "", "period = 6", []float64{0, 2.0 / 6, 0, 0}, ""},
		{twoDays, `, start = "08:30"`, "period = 12", []float64{1.5 / 12, 0.5 / 12}, ""},
		{twoDays, `, start = "08:00", days = 4`, "periods = [1, 2]", []float64{0.75, 0.125}, ""},
		{twoDays, `, start = "08:00"`, "periods = [1]", []float64{1.5}, "f.csv:4: this row is outside [day], which starts at 2024-03-04 08:00:00 and lasts 1h0m0s"},
		{twoDays, `, start = "2024-03-05 08:00"`, "periods = [1, 2]", []float64{1, 0}, "(such rows: 3 of 4)"},
		{twoDays + "2024-03-08 08:00\n", `, start = "08:00"`, "periods = [2]", []float64{5.0 / 3 / 2}, "the 3 days that have rows, of the 5"},
		{"2024-03-04 23:00\n2024-03-05 01:00\n", `, start = "22:00"`, "periods = [2, 2]", []float64{0.5, 0.5}, ""},
		{"2024-03-30T08:10+01:00\n2024-03-31T08:10+02:00\n", `, start = "08:00"`, "periods = [1, 1]", []float64{1, 0}, ""},
		{"8:10\n8:20\n9:10\n", `, start = "08:00"`, "periods = [1, 1]", []float64{2, 1}, ""},
		{"0.5\n24.5\n25\n", `, format = "elapsed"`, "periods = [1, 1]", []float64{1, 0.5}, ""},
		{twoDays + "2024-03-11 08:00\n", "", "periods = [24, 24, 120]", []float64{2.0 / 24, 1.0 / 24, 0}, ""},
		{strings.Repeat("2024-03-04 08:00\n", 120) + "2024-03-05 00:01\n", "", "period = 24", []float64{60.5 / 24}, "2024-03-05 has 1 row"},
	} {
		withCSV(t, c.csv)
		study := mustParse(t, edited("mean = 10", `rate = { file = "f.csv", timestamps = true, unit = "hours"`+c.keys+" }", "# job", "[day]\n"+c.day))
		equal(t, study.Scenarios[0].Model.Classes[0].Pace, c.rates)
		checkWarning(t, study, c.warning)
	}
}

func TestWarningsAboutReplays(t *testing.T) {
	withCSV(t, "t,n\n2024-03-04 08:00,1\n2024-03-05 08:00,2\n"+strings.Repeat("2024-03-05 09:00,3\n", 6))
	for arrivals, want := range map[string]string{
		`timestamps = "t", unit = "hours"`: "[day] repeats after 10, and the days of the log after 24",
		`column = "n"`:                     "the values never fall",
	} {
		got := mustParse(t, edited(`"exp", mean = 10`, `"sequence", file = "f.csv", `+arrivals, "# job", "[day]\nperiods = [5, 5]")).Warnings
		equal(t, strings.Contains(strings.Join(got, "\n"), want), true)
	}
}

func TestErrorsAboutData(t *testing.T) {
	withCSV(t, "start,talk,n\n2024-03-04 08:00,0:02:30,1.5\n2024-03-04 09:00,0:01:00,\n2024-03-04 10:00,0:01:00,2\n")
	const rate, sequence = `{ dist = "exp", rate = { file = "f.csv", `, `{ dist = "sequence", file = "f.csv", `
	const log = `timestamps = "start", unit = "minutes"`
	for arrivals, want := range map[string]string{
		sequence + `column = "talk" }`:                           `arrivals: f.csv:2: "0:02:30" is a duration; name the model's unit`,
		sequence + `column = "talk", unit = "minute" }`:          `arrivals.unit is "minute"; did you mean "minutes"?`,
		sequence + `column = "n", column_unit = "hours" }`:       "arrivals: unit is missing",
		sequence + `column = "start" }`:                          `arrivals: f.csv:2: "2024-03-04 08:00" is a timestamp, and not a number or a duration; for the times of arrivals, write timestamps = "start"`,
		sequence + `where = { n = 2 } }`:                         "arrivals: column is missing",
		sequence + `column = "n", where = "n > 1" }`:             `arrivals.where is "n > 1"; use a value for each column`,
		sequence + `column = "n", start = "08:00" }`:             "arrivals: start goes with timestamps",
		sequence + `timestamps = "start" }`:                      "arrivals: unit is missing",
		sequence + log + `, start = "3/4/2024 8:00" }`:           `arrivals.start is "3/4/2024 8:00"; use a time of day`,
		sequence + log + `, start = "11:00" }`:                   "arrivals: f.csv:4: this, the latest row, is before time 0",
		sequence + log + `, start = "2024-03-04 08:00Z" }`:       "arrivals: f.csv:2: the timestamps have no zone, and start has one",
		sequence + log + `, start = "1900-01-01" }`:              "arrivals: f.csv:2: the timestamp is more than 100 years from time 0",
		sequence + log + `, zone = "Local" }`:                    `arrivals.zone is "Local"`,
		`{ dist = "resample", file = "f.csv", ` + log + " }":     "arrivals: timestamps give only arrivals",
		rate + `column = "n" } }`:                                `arrivals.rate: f.csv:3: column "n" is empty in this row, and each period needs a value`,
		rate + `column = "n", unit = "hours" } }`:                "arrivals.rate: unit is for durations and timestamps",
		rate + log + " } }":                                      "arrivals.rate: rates from timestamps need the periods",
		`{ dist = "exp", count = [1, 2] }`:                       "arrivals.count changes by period",
		`{ dist = "exp", count = [1, 2], rate = 1 }`:             "arrivals: there are both rate and count",
		`{ dist = "exp", count = 5 }`:                            "arrivals.count is 5; use a list",
		`{ dist = "sequence", samples = [1], unit = "minutes" }`: "arrivals: unit goes with file",
	} {
		checkRejected(t, `m.toml:12: class "job": `+want, edited(gaps, arrivals))
	}
	checkRejected(t, "m.toml:18: day.period is 50; use a length that divides the 1440 of 24 hours", edited(gaps, rate+log+" } }", "# job", "[day]\nperiod = 50"))
	checkRejected(t, `m.toml:12: class "job": arrivals.rate: f.csv:2: no row is within [day]`, edited(gaps, rate+log+" } }", "# job", "[day]\nperiods = [60]"))
	checkRejected(t, `m.toml:12: class "job": arrivals.count: f.csv:1: the file has several columns`, edited("mean = 10", `count = { file = "f.csv" }`))
	checkRejected(t, `m.toml:7: station "desk": servers: f.csv:2: there are 1.5 servers`, edited("# desk", `servers = { file = "f.csv", column = "n", footer = 2 }`))
	checkRejected(t, `m.toml:14: class "job": service.desk.unit is "seconds"; use "minutes", as in class "job": arrivals.unit. It is the unit of the whole model`,
		edited(gaps, sequence+log+" }", "desk = 1", "desk = "+sequence+`column = "talk", unit = "seconds" }`))
}
