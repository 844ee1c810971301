package unify_test

import (
	"regexp"
	"strings"
	"testing"
)

const userModel = `package main

import (
	"context"
	"fmt"

	"github.com/lockstep/lockstep/sim"
)

//lockstep:unify
type Model struct {
	line  sim.Line[int]
	total sim.Counter
}

func (m *Model) Start(s *sim.Sim) { s.Schedule(1, 0, 21) }

func (m *Model) Handle(s *sim.Sim, e sim.Event) {
	for i := range e.ID {
		m.line.Push(i)
	}
	m.total.Add(float64(m.line.At(20)))
}

func main() {
	r, err := sim.Run(context.Background(), Model{}, sim.Options{Path: sim.Lanes})
	fmt.Println(r.Path, r.Metrics[0].Mean, err)
}
`

func TestAModelRunsInLanesWhileItsCodeIsCurrent(t *testing.T) {
	t.Parallel()
	m := newModule(t)
	m.write(t, "main.go", userModel)
	m.expectOutput(t, "scalar 20 <nil>")
	must(t, m.generate())
	m.expectOutput(t, "lanes 20 <nil>")
	m.write(t, "more.go", "package main\n\nimport \"github.com/lockstep/lockstep/sim\"\n\nfunc (m *Model) Finish(*sim.Sim) { m.total.Inc() }\n")
	m.expectOutput(t, "out of date", "scalar 21 <nil>")
	m.edit(t, "more.go", "Finish.*", `Report(_ *sim.Sim, r *sim.Report) { r.Add("x", 1) }`)
	m.expectOutput(t, "the methods of Model have changed", "scalar 20 <nil>")

	m.edit(t, "main.go", `m\.line\.Push\(i\)`, "copied := m.line\ncopied.Push(i)")
	if err := m.generate(); err == nil || !strings.Contains(err.Error(), "not part of a marked model") || !strings.Contains(err.Error(), "main.go:21") {
		t.Errorf("growing a copy of a line gives the error %v", err)
	}
}

const tracedModel = `package main

import (
	"context"
	"os"

	"github.com/lockstep/lockstep/sim"
)

const (
	arrival = iota
	departure
	closing
	servers = 3
)

type alarm int

const ringing alarm = 7

//lockstep:unify
type Model struct{ last sim.Kind }

func (m *Model) Start(s *sim.Sim) {
	for kind := range sim.Kind(8) {
		if kind <= servers || alarm(kind) == ringing {
			s.Schedule(float64(kind), kind, 5)
		}
	}
}

func (m *Model) Handle(s *sim.Sim, e sim.Event) {
	switch e.Kind {
	case arrival:
		m.note(departure)
	}
}

func (m *Model) note(kind sim.Kind) { m.last = kind }

func main() { sim.Replay(context.Background(), Model{}, sim.Options{}, 0, os.Stdout) }
`

func TestATraceNamesTheKinds(t *testing.T) {
	t.Parallel()
	m := newModule(t)
	m.write(t, "main.go", tracedModel)
	expect := func(want string) {
		t.Helper()
		output := m.succeed(t, "run", "-ldflags=-w", ".")
		if got := regexp.MustCompile(`(kind )?\w+, id 5`).FindAllString(output, -1); strings.ReplaceAll(strings.Join(got, ";"), ", id 5", "") != want {
			t.Errorf("got\n%s\nwant the kinds %s", output, want)
		}
	}
	must(t, m.generate())
	expect("arrival;departure;closing;kind 3;ringing")
	m.edit(t, "main.go", "arrival = iota\n\tdeparture", "departure = iota\n\tarrival")
	expect("kind 0;kind 1;kind 2;kind 3;kind 7")
}
