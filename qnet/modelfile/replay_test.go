package modelfile

import (
	"strings"
	"testing"
)

// checkOnly checks that exactly one warning contains topic, and contains want too; or none, if want is empty.
func checkOnly(t *testing.T, study *Study, topic, want string) {
	t.Helper()
	var got []string
	for _, w := range study.Warnings {
		if strings.Contains(w, topic) {
			got = append(got, w)
		}
	}
	if len(got) != min(1, len(want)) || want != "" && !strings.Contains(got[0], want) {
		t.Errorf("\n got the warnings %q\nwant %q", study.Warnings, want)
	}
}

func TestWarningsWhenRowsLoseTheirValues(t *testing.T) {
	withCSV(t, unsortedLog)
	const talk = `{ dist = "sequence", file = "f.csv", column = "talk", unit = "minutes" }`
	const other = "[[class]]\nname = 'other'\narrivals = 9\nenter = 'desk'\nservice.desk = 1\nroute.desk = { to = 'desk', class = 'job' }"
	for _, c := range []struct {
		station string
		edits   []string
		want    string
	}{
		{"desk", nil, ""},
		{"desk", []string{"# job", "initial.back = 1\nbatch = 1"}, ""},
		{"desk", []string{"# job", "initial.desk = 1"}, `the initial customers at "desk"`},
		{"desk", []string{"# job", "batch = 2"}, "each customer of a batch"},
		{"desk", []string{"# job", "route.back = 'desk'"}, `come back to "desk"`},
		{"desk", []string{"# job", "patience.desk = 1\non_renege.desk = { desk = 0.5 }"}, `come back to "desk"`},
		{"desk", []string{"# job", other}, "change to this class"},
		{"desk", []string{`enter = "desk"`, "enter = { desk = 0.5, back = 0.5 }"}, "not every arrival"},
		{"desk", []string{"{ back = 0.5 }", "{ to = 'back', class = 'other' }", "# job", "[[class]]\nname = 'other'\nservice.back = " + talk}, `not the arrivals of class "job"`},
		{"back", nil, "not every arrival"},
		{"back", []string{"{ back = 0.5 }", "'back'"}, ""},
		{"back", []string{"{ back = 0.5 }", "'back'", "# desk", "servers = 'inf'"}, ""},
		{"back", []string{"{ back = 0.5 }", "'back'", "# desk", "discipline = 'lifo'"}, `overtake each other or drop out at "desk"`},
		{"back", []string{"{ back = 0.5 }", "'back'", "# desk", "capacity = 2"}, `drop out at "desk"`},
	} {
		service := map[string]string{"desk": "desk = 1\nservice.back", "back": "back = 2"}[c.station]
		replayed := c.station + " = " + talk + service[len("desk = 1"):]
		checkOnly(t, mustParse(t, edited(append(c.edits, gaps, replay, service, replayed)...)), "other rows", c.want)
	}
}

func TestTimesOfDayAsGaps(t *testing.T) {
	for text, want := range map[string]string{
		"t\n08:00:00\n08:05:00\n08:07:00\n": "the values rise steadily, like times of day, but are read as the gaps between arrivals; if they are the times of arrivals, use timestamps",
		"t\n0:03:00\n0:01:00\n0:07:00\n":    "",
		"t\n1\n2\n4\n":                      "",
	} {
		withCSV(t, text)
		for _, dist := range []string{"sequence", "resample"} {
			checkOnly(t, mustParse(t, edited(gaps, `{ dist = "`+dist+`", file = "f.csv", column = "t", unit = "minutes" }`)), "timestamps", want)
		}
	}
}

func TestOneWarningForAReplayPastTheHorizon(t *testing.T) {
	withCSV(t, unsortedLog)
	study := mustParse(t, edited(gaps, replay), "class.job.arrivals.start=00:00")
	checkOnly(t, study, "arrivals", "so the run ends before it arrives")
	checkOnly(t, mustParse(t, edited(gaps, `{ dist = "sequence", samples = [200, 1] }`)), "arrivals", "most of its arrivals come after the horizon")
}
