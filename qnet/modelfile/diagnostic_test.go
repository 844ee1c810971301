package modelfile

import (
	"strings"
	"testing"
)

// checkRejected checks that the text of a model file, with the settings, gives an error that starts
// with want.
func checkRejected(t *testing.T, want, text string, settings ...string) {
	t.Helper()
	if _, err := parse("m.toml", []byte(text), settings); err == nil || !strings.HasPrefix(err.Error(), want) {
		t.Errorf("\n got %v\nwant %s", err, want)
	}
}

func TestErrorsHaveTheLineAndASuggestion(t *testing.T) {
	const arrivals, route = `{ dist = "exp", mean = 10 }`, "{ back = 0.5 }"
	// Each case has a text in base, its replacement, and the start of the error after the file's name.
	for _, c := range [][3]string{
		{"# top", "format = 2\nnovelty = 1", "1: format is 2; use 1, or a newer release"},
		{"# top", "horizon = 5", `1: unknown key "horizon"; it belongs under [run]`},
		{"# top", "# caf\xe9", "1: byte 0xE9 is not UTF-8"},
		{"[run]", "[rum]", `2: unknown key "rum"; did you mean "run"?`},
		{"[run]\nhorizon = 100", "", " [run] is missing"},
		{"horizon = 100", "", "2: run: horizon is missing"},
		{"horizon = 100", "horizon = 0", "3: run.horizon is 0; use a number above 0"},
		{"horizon = 100", "horizon = inf", "3: run.horizon is inf"},
		{"horizon = 100", `horizon = "100"`, `3: run.horizon is "100"; use a number without quotes`},
		{"# run", "warmup = 100", "4: run.warmup is 100; use a time from 0 to below the horizon, which is 100"},
		{"# run", "replications = 0", "4: run.replications is 0; use a whole number from 1"},
		{"# run", "replications = 3\nantithetic = true", "4: run.replications is 3; use an even number"},
		{"# run", "limit = 0", "4: run.limit is 0"},
		{"# run", "confidence = 0", "4: run.confidence is 0"},
		{"# run", "confidence = 95", `4: run.confidence is 95; use 0.5 to 0.999999, such as 0.95 or "95%"`},
		{"# run", `precision = "0%"`, `4: run.precision is "0%"`},
		{"# run", `precision = "0,5%"`, `4: run.precision is "0,5%"; use a decimal point`},
		{"# run", `precision_metrics = ["a"]`, "4: run: precision_metrics needs a precision"},
		{"# run", "seed = -1", "4: run.seed is -1"},
		{"# run", "percentiles = [101]", "4: percentiles has 101"},

		{"# desk", "sevrers = 2", `7: station "desk": unknown key "sevrers"; did you mean "servers"?`},
		{"# desk", "servers = 0", `7: station "desk": servers is 0; use a whole number from 1 to 1000000, or "inf"`},
		{"# desk", "servers = 2.5", `7: station "desk": servers is 2.5`},
		{"# desk", "servers = 4294967297", `7: station "desk": servers is 4294967297`},
		{"# desk", "servers = [\n1,\n-1]", `9: station "desk": servers (item 2) is -1`},
		{"# desk", "servers = [1, 2]", `7: station "desk": servers changes by period`},
		{"# desk", "capacity = 0", `7: station "desk": capacity is 0`},
		{"# desk", "servers = 3\nCapacity = 2", `8: station "desk": capacity is 2`},
		{"# desk", `preempt = "resum"`, `7: station "desk": preempt is "resum"; did you mean "resume"?`},
		{"# desk", `preempt = "resample"`, `7: station "desk": preempt is "resample"; use "none", "resume" or "restart"`},
		{`dist = "exp"`, `dist = "hypoexp"`, `12: class "job": arrivals: unknown distribution "hypoexp"; use "const", "exp", "erlang"`},
		{`dist = "exp"`, `dist = "hyperexp"`, `12: class "job": arrivals: unknown distribution "hyperexp"; did you mean "hyperexponential"?`},
		{`name = "back"`, `namex = "back"`, `9: station 2: unknown key "namex"; did you mean "name"?`},
		{`name = "back"`, `name = ""`, `9: station 2: name is ""`},
		{`name = "back"`, `name = "desk"`, `9: the station on line 5 is named "desk" too`},
		{"[[class]]", "[class]", "10: start each class with [[class]]"},
		{"[[class]]", strings.Repeat("[[station]]\n", 999) + "[[class]]", "1008: there are 1001 [[station]] tables; use at most 1000"},

		{"# job", "population = 0", `17: class "job": population is 0`},
		{"# job", "population = 5", `17: class "job": it has both arrivals and a population`},
		{"# job", "batch = 1.5", `17: class "job": batch is 1.5`},
		{"# job", "patience.Desk = 1", `17: class "job": patience: there is no station "Desk"; did you mean "desk"? Letter case`},
		{"# job", "patience = " + arrivals, `17: class "job": patience is {dist="exp",mean=10}; use a key for each station, as in patience.desk`},
		{"# job", "[day]\nperiod = 1\nperiods = [1]", "18: day: there are both periods and period"},
		{"# job", "pace = [0,5, 1]\n[day]\nperiods = [1, 1]",
			`17: class "job": pace has 3 values, and the day has 2 periods; give one for each. On this line, 0,5 counts as two numbers`},
		{"service.back = 2", "", `14: class "job": it can reach station "back"`},
		{"service.back = 2", "service.back = -2", `15: class "job": service.back is -2; use a number, 0 or more`},
		{`enter = "desk"`, "", `10: class "job": enter is missing`},
		{`enter = "desk"`, `enter = "dsk"`, `13: class "job": enter: there is no station "dsk"; did you mean "desk"?`},

		{route, "{ bacck = 0.5 }", `16: class "job": route.desk: there is no station "bacck"; did you mean "back"?`},
		{route, "{ back = 50 }", `16: class "job": route.desk.back is 50; use a probability`},
		{route, "{ back = 0.6, desk = 0.6 }", `16: class "job": the probabilities of route.desk sum to 1.2`},
		{route, `{ shortets = ["back"] }`, `16: class "job": route.desk: unknown key "shortets"; did you mean "shortest"?`},
		{route, `{ shortest = ["back"], desk = 1 }`, `16: class "job": route.desk: shortest has the station "desk" beside it`},
		{route, `{ shortest = [] }`, `16: class "job": route.desk.shortest is []`},
		{route, `[{ to = "back" }, { to = "desk" }]`, `16: class "job": route.desk (item 1): p is missing`},

		{"mean = 10", "rate = [1, 2]", `12: class "job": arrivals.rate changes by period`},
		{"mean = 10", "mean = 10, Mean = 2", `12: class "job": arrivals: "mean" and "Mean" are the same key`},
		{"mean = 10", "mean = 10, rate = 2", `12: class "job": arrivals: there are both mean and rate`},
		{"mean = 10", "mean = nan", `12: class "job": arrivals.mean is nan`},
		{"mean = 10", "rate = 1e-320", `12: class "job": arrivals is {dist="exp",rate=1e-320}; use parameters of a less extreme size`},
		{"dist =", "distribution =", `12: class "job": arrivals: unknown key "distribution"; did you mean "dist"?`},
		{`"exp"`, `"exponentiall"`, `12: class "job": arrivals: unknown distribution "exponentiall"; did you mean "exponential"?`},
		{arrivals, `{ dist = "gamma", rate = [1] }`, `12: class "job": arrivals: a rate for each period needs dist = "exp"`},
		{arrivals, `{ dist = "erlang", k = 1001, mean = 1 }`, `12: class "job": arrivals.k is 1001; use a whole number from 1 to 1000`},
		{arrivals, `{ dist = "h2", mean = 1, cv = 0 }`, `12: class "job": arrivals.cv is 0`},
		{arrivals, `{ dist = "uniform", min = -1, max = 5 }`, `12: class "job": arrivals.min is -1`},
		{arrivals, `{ dist = "uniform", min = 6, max = 5 }`, `12: class "job": arrivals.max is 5; use a number that is at least min, which is 6`},
		{arrivals, `{ dist = "discrete", values = [1, 2], weights = [1] }`, `12: class "job": arrivals: it has 2 values and 1 weight;`},
		{arrivals, `{ dist = "discrete", values = [1], weights = [0] }`, `12: class "job": arrivals.weights is [0]`},
		{arrivals, `{ dist = "empirical", samples = [1, -1] }`, `12: class "job": arrivals.samples (item 2) is -1`},
		{arrivals, `{ dist = "empirical", samples = [1], column = "a" }`, `12: class "job": arrivals: column goes with file`},
		{arrivals, `{ dist = "empirical", file = "data\new.csv" }`, `12: class "job": arrivals.file is "data\new.csv"; use a path, with /`},
	} {
		checkRejected(t, "m.toml:"+c[2], edited(c[0], c[1]))
	}
}

func TestAccentsThatLookAlike(t *testing.T) {
	checkRejected(t, "m.toml:15: class \"job\": service: there is no station \"cafe\u0301\"; did you mean \"caf\u00e9\"? The accents are encoded differently",
		edited(`"back"`, "\"caf\u00e9\"", "back", "\"cafe\u0301\""))
}

func TestWarnings(t *testing.T) {
	normal := edited("service.back = 2", `service.back = { dist = "normal", mean = 2, sd = 2 }`)
	const negative = `m.toml:15: class "job": service.back: 16% of this normal's draws are negative and count as 0, which raises its mean; "lognormal" has none`
	equal(t, mustParse(t, normal, "station.desk.servers=1,2,3").Warnings, []string{negative})
	equal(t, mustParse(t, normal, "class.job.service.back.mean=2,6").Warnings, []string{negative + " (in scenario class.job.service.back.mean=2)"})

	got := mustParse(t, base+"[sweep]\nclass.job.service.desk = [1, 11,12, 13]").Warnings
	if len(got) != 2 || !strings.HasPrefix(got[0], "m.toml:19: 11,12 counts as two numbers") || !strings.HasPrefix(got[1], `m.toml:5: station "desk": it is overloaded`) ||
		!strings.HasSuffix(got[1], "(in scenario class.job.service.desk=11, and with other figures in 2 more)") {
		t.Errorf("got %q", got)
	}
}

func TestWarningsAreBounded(t *testing.T) {
	got := mustParse(t, base+numbered("[[station]]\nname = \"spare %d one\"\n", "", 2*maxWarnings)).Warnings
	equal(t, got[maxWarnings:], []string{"m.toml: there are more warnings than these 50"})

	s, exhausted := mustParse(t, base).Scenarios[0], warningSet{work: maxWarningWork - 1}
	exhausted.check(s, nil, &reader{})
	exhausted.check(s, nil, &reader{})
	equal(t, exhausted.lines("m.toml", 2), []string{"m.toml: the network is large, so only the first 1 of 2 scenarios were checked for overload and the like"})
}
