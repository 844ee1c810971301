package suite

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/sim"
)

func newFaulty(f fault, number float64) faulty {
	m := faulty{fault: f, number: number}
	m.desk.Capacity, m.crane.Capacity, m.tank.Capacity, m.belt.Capacity = 3, 1, 10, 1
	return m
}

func faultyWith(f fault, change func(*faulty)) faulty {
	m := newFaulty(f, 1)
	change(&m)
	return m
}

var sitePattern = regexp.MustCompile(`[^ ]*model_faults\.go:(\d+)`)

// quoteSites replaces each file and line in a message by the source of that line, in angle brackets.
func quoteSites(t *testing.T, message string) string {
	t.Helper()
	source, err := os.ReadFile("model_faults.go")
	testkit.Must(t, err)
	lines := strings.Split(string(source), "\n")
	return sitePattern.ReplaceAllStringFunc(message, func(site string) string {
		_, number, _ := strings.Cut(filepath.Base(site), ":")
		line, err := strconv.Atoi(number)
		testkit.Must(t, err)
		return "<" + strings.TrimSpace(lines[line-1]) + ">"
	})
}

// failureOf fails unless a model gives the same error as ordinary Go and in lanes on every ISA, and returns that.
func failureOf(t *testing.T, model faulty) *sim.Error {
	t.Helper()
	model.spared = 0.5
	o := sim.Options{Replications: 20, Limit: 256, Path: sim.Scalar}
	_, err := sim.Run(t.Context(), model, o)
	want, ok := errors.AsType[*sim.Error](err)
	if !ok {
		t.Fatalf("got %v, want the failure of a replication", err)
	}
	o.Path = sim.Lanes
	testkit.EachISA(t, func(t *testing.T) {
		if _, got := sim.Run(t.Context(), model, o); got == nil || got.Error() != want.Error() {
			t.Errorf("in lanes: %v\nas ordinary Go: %v", got, want)
		}
	})
	return want
}

func TestAnErrorNamesTheProcessTheLineAndTheTime(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	for _, c := range []struct {
		model       faulty
		line, cause string // the cause is what follows the name of the process
	}{
		{newFaulty(releasesUnheld, 0), "m.crane.Release(p)", ", at crane: the process releases 1, but holds 0 units"},
		{newFaulty(releasesUnits, 3), "m.desk.ReleaseN(p, int(m.number))", ", at desk: the process releases 3, but holds 2 units"},
		{newFaulty(releasesUnits, -1), "m.desk.ReleaseN(p, int(m.number))", ", at desk: the process releases -1"},
		{newFaulty(releasesUnits, 1), "m.desk.AcquireN(p, 2)", ", at desk: the process has ended while it holds"},
		{newFaulty(endsHolding, 0), "m.desk.Acquire(p)", ", at desk: the process has ended while it holds"},
		{newFaulty(endsHoldingSecond, 0), "m.crane.AcquireN(p, 1)", ", at crane: the process has ended while it holds"},
		{newFaulty(acquiresUnits, 4), "m.desk.AcquireN(p, int(m.number))", ", at desk: the request is for 4, but there can never be more than 3 units"},
		{newFaulty(acquiresUnits, 0), "m.desk.AcquireN(p, int(m.number))", ", at desk: the request is for 0 units"},
		{faultyWith(acquiresUnits, func(m *faulty) { m.desk.Capacity = 0 }), "m.desk.AcquireN(p, int(m.number))", ", at desk: the request is for 1, but there can never be more than 0"},
		{faultyWith(acquiresUnits, func(m *faulty) { m.desk.Capacity = -1 }), "m.desk.AcquireN(p, int(m.number))", ", at desk: the Capacity is -1"},
		{newFaulty(setsCapacity, 4), "m.desk.SetCapacity(p, int(m.number))", ", at desk: the capacity is set to 4; use 0 to 3"},
		{newFaulty(setsCapacity, -1), "m.desk.SetCapacity(p, int(m.number))", ", at desk: the capacity is set to -1"},
		{newFaulty(assignsCapacity, 0), "m.desk.AcquireN(p, 1)", ", at desk: the Capacity has gone from 1 to 2"},
		{newFaulty(sleeps, -1), "p.Sleep(m.number)", ": the time to sleep is -1"},
		{newFaulty(sleeps, nan), "p.Sleep(m.number)", ": the time to sleep is NaN"},
		{newFaulty(limitsTime, -1), "p.Within(m.number)", ": the time limit is -1"},
		{newFaulty(limitsTime, nan), "p.Within(m.number)", ": the time limit is NaN"},
		{newFaulty(setsPriority, nan), "p.WithPriority(m.number)", ": the priority is NaN"},
		{newFaulty(drains, 11), "m.tank.Get(p, m.number)", ", at tank: the amount is 11, but the container can never hold more than 10"},
		{newFaulty(drains, nan), "m.tank.Get(p, m.number)", ", at tank: the amount is NaN"},
		{newFaulty(fills, 11), "m.tank.Put(p, m.number)", ", at tank: the amount is 11, but"},
		{newFaulty(fills, -1), "m.tank.Put(p, m.number)", ", at tank: the amount is -1"},
		{newFaulty(setsLevel, inf), "m.tank.SetLevel(p, m.number)", ", at tank: the amount is +Inf"},
		{faultyWith(fills, func(m *faulty) { m.tank.Capacity = -1 }), "m.tank.Put(p, m.number)", ", at tank: the Capacity is -1"},
		{faultyWith(puts, func(m *faulty) { m.belt.Capacity = -1 }), "m.belt.Put(p, 1)", ", at belt: the Capacity is -1"},
		{newFaulty(putsRanked, nan), "m.inbox.Put(p, m.number, 1)", "NaN"},
		{newFaulty(serves, -1), "m.cpu.Serve(p, m.number)", ", at cpu: the work is -1"},
		{newFaulty(serves, inf), "m.cpu.Serve(p, m.number)", ", at cpu: the work is +Inf"},
		{faultyWith(serves, func(m *faulty) { m.cpu.Servers = -1 }), "m.cpu.Serve(p, m.number)", ", at cpu: Servers is -1"},
		{newFaulty(joinsItself, 0), "p.Join(p.ID())", ": a process waits for its own end"},
		{newFaulty(joinsItselfOrAnother, 0), "p.JoinAny(p.Go(m.hibernate), p.ID())", ": a process waits for its own end"},
		{newFaulty(joinsNone, 0), "p.JoinAny()", ": JoinAny has no process to wait for"},
		{newFaulty(waitsInCondition, 0), "p.WaitUntil(func() bool { return p.Sleep(1) })", ": the condition of WaitUntil waits"},
		{newFaulty(indexesOutOfRange, 2), "m.table[int(m.number)]++", "index out of range"},
	} {
		t.Run(c.line, func(t *testing.T) {
			err := failureOf(t, c.model)
			cause, line := err.Cause.Error(), quoteSites(t, err.Where)
			if !strings.HasPrefix(cause, "process culprit#2") || !strings.Contains(cause, c.cause) || line != "<"+c.line+">" || err.Time != 2.5 {
				t.Errorf("got %q in %s at %v, want culprit#2 and %q at 2.5", cause, line, err.Time, c.cause)
			}
		})
	}
}

func TestARunawayModelFails(t *testing.T) {
	for _, c := range []struct {
		name  string
		fault fault
		want  string // a regular expression
	}{
		{"processes multiply", multiplies, `<p.Go\(m.rabbit\) // again>: process rabbit#\d+: over 256 processes exist at once`},
		{"two signal each other", signalsForever, `<m.bell.Wait\(p\)>: after process (culprit#2|echo#3): .* woken each other over 1024 times`},
		{"two fulfil each other's conditions", togglesForever, `<p.WaitUntil.*>: after process (culprit#2|toggle#3): .* woken each other over 1024 times`},
		{"one sleeps for no time", sleepsNoTimeForever, `<p.Sleep\(0\)>: after process culprit#2: over 1024 events`},
		{"one schedules an event", schedulesEvent, `after process culprit#2: .* has scheduled an event of its own`},
	} {
		t.Run(c.name, func(t *testing.T) {
			err := failureOf(t, newFaulty(c.fault, 0))
			text := quoteSites(t, err.Error())
			if !regexp.MustCompile(c.want).MatchString(text) || err.Time != 2.5 {
				t.Errorf("got %s\nwant %s at time 2.5", text, c.want)
			}
		})
	}
}
