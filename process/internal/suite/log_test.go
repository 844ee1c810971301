package suite

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/sim"
)

var stepNames = []string{
	end: "end", note: "note", sleep: "sleep", start: "start", join: "join", joinAny: "joinAny", joinAll: "joinAll",
	interrupt: "interrupt", acquire: "acquire", release: "release", fill: "fill", drain: "drain", put: "put", get: "get",
	putRanked: "putRanked", getRanked: "getRanked", wait: "wait", fire: "fire", serve: "serve", within: "within",
	priority: "priority", stop: "stop", inUse: "inUse", level: "level", length: "length",
	timedOut: "timedOut", interrupted: "interrupted", preempted: "preempted",
}

// A logLine is an entry in the form in which SimPy's side writes it.
type logLine struct {
	Actor, Step string
	Time, Value float64
}

// A runLog is the log of one replication.
type runLog []logLine

// String returns text such as "at 1: A acquire, B get 5; at 2: A timedOut". It leaves out a value of 0.
// It rounds to 12 digits, since the two sides compute remaining times and work by different formulas.
func (l runLog) String() string {
	var text strings.Builder
	last := ""
	for _, line := range l {
		if time := fmt.Sprintf("; at %.12g: ", line.Time); time != last {
			text.WriteString(time)
			last = time
		} else {
			text.WriteString(", ")
		}
		text.WriteString(line.Actor + " " + line.Step)
		if line.Value != 0 {
			fmt.Fprintf(&text, " %.12g", line.Value)
		}
	}
	return strings.TrimPrefix(text.String(), "; ")
}

// byActor returns the log without the order between different actors at one instant.
func (l runLog) byActor() runLog {
	return slices.SortedStableFunc(slices.Values(l), func(a, b logLine) int {
		return cmp.Or(cmp.Compare(a.Time, b.Time), cmp.Compare(a.Actor, b.Actor))
	})
}

// logOf returns what a logbook has reported in the first replication.
func logOf(t *testing.T, r *sim.Result) runLog {
	t.Helper()
	log := make(runLog, int(simtest.Metric(t, r, "entries").Values[0]))
	if len(log) > maxEntries {
		t.Fatalf("%s has logged %d entries, but only %d are reported", r.Scenario, len(log), maxEntries)
	}
	for i := range log {
		read := func(name string) float64 { return simtest.Metric(t, r, fmt.Sprint(name, i)).Values[0] }
		log[i] = logLine{string(rune(read("actor"))), stepNames[int(read("step"))], read("time"), read("value")}
	}
	return log
}

// logsOf runs scenarios side by side on every path, fails unless all paths agree, and returns the logs.
func logsOf[M any, P sim.Model[M]](t *testing.T, scenarios []sim.Scenario[M]) (logs []runLog) {
	t.Helper()
	for _, r := range simtest.SameInLanes[M, P](t, sim.Options{Replications: 2}, scenarios...) {
		logs = append(logs, logOf(t, r))
	}
	return logs
}
