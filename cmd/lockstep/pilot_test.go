package main

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/internal/testing/testkit"
)

func TestPilotJSON(t *testing.T) {
	withTill(t)
	const model = "till.toml --set station.till.servers=200 --set class.shopper.arrivals.mean=0.005 --set run.warmup=1 --set run.horizon=2 --seed 5"
	var r pilotReport
	testkit.Must(t, json.Unmarshal([]byte(succeed(t, "pilot "+model+" --events 80 --lanes 3 --json")), &r))
	if r.Lanes != 3 || r.Events != 240 || r.Seed != 5 || r.Scenarios != 1 || r.Alpha < 0.3 || r.Beta < 0.3 || r.MeanSize < 50 || r.MaxSize < int(r.MeanSize) {
		t.Errorf("got %+v", r)
	}
	differs := func(q rankedQueue) bool { return !q.GaveUp && (q.Checksum != r.Ranking[0].Checksum || q.NsPerOp <= 0) }
	if len(r.Ranking) != len(calendar.Names()) || len(r.Ranking[0].Checksum) != 16 || slices.ContainsFunc(r.Ranking, differs) {
		t.Errorf("the ranking is %+v", r.Ranking)
	}
	if len(r.Trials) != 4 || !slices.ContainsFunc(r.Trials, func(q triedQueue) bool { return q.Queue == r.Recommended }) {
		t.Errorf("%s is recommended after the trials %+v", r.Recommended, r.Trials)
	}
	if want := "lockstep run " + model + " --queue " + r.Recommended; r.Run != want {
		t.Fatalf("the command is %q, want %q", r.Run, want)
	}
	if succeed(t, strings.TrimPrefix(r.Run, "lockstep ")) != succeed(t, "run "+model) {
		t.Errorf("%s changes the results", r.Run)
	}
}

func TestPilotTable(t *testing.T) {
	withTill(t)
	text := succeed(t, "pilot till.toml --set station.till.servers=1,2")
	for _, want := range append(calendar.Names(),
		"the first of 2 scenarios, station.till.servers=1;", "Use auto: the queue does not matter",
		"\n  lockstep run till.toml --set station.till.servers=1,2 --queue auto\n  lockstep markov --alpha 0.",
	) {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in\n%s", want, text)
		}
	}
}

func TestPilotFails(t *testing.T) {
	withTill(t)
	const overloaded = "till.toml --set class.shopper.arrivals.mean=0.01"
	for _, c := range []struct {
		line   string
		status int
		want   string
	}{
		{"", 2, "the model file is missing"},
		{"till.toml till.toml", 2, "more than one model file"},
		{"absent.toml", 2, "absent.toml"},
		{"till.toml --events 0", 2, "from 1 to 1000000"},
		{"till.toml --lanes 1025", 2, "from 1 to 1024"},
		{overloaded + " --set run.horizon=1e12", 2, "far past the limit"},
		{overloaded + ",1 --set run.limit=1000", 1, "--scenario class.shopper.arrivals.mean=0.01 --trace 0"},
	} {
		if status, stdout, stderr := lockstep(t, "pilot "+c.line); status != c.status || stdout != "" || !strings.Contains(stderr, c.want) {
			t.Errorf("%s: status %d and %q, want %d and %q", c.line, status, stderr, c.status, c.want)
		}
	}
}
