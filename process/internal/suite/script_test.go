package suite

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/sim"
)

// A scriptSource is a script in the form that testdata/script.py reads.
type scriptSource struct {
	Programs   [][]instructionSource `json:"programs"`
	Initial    int                   `json:"initial"`
	Servers    int                   `json:"servers"`
	Preemptive bool                  `json:"preemptive"`
	Tank       float64               `json:"tank"`
	Belt       int                   `json:"belt"`
}

type instructionSource struct {
	Step string  `json:"step"`
	X    float64 `json:"x"`
	Y    float64 `json:"y"`
}

// parseScript reads text such as "preemptive; A: acquire, sleep 2; B: sleep 1, interrupt A 7".
//
// The actors come in alphabetical order. They start in that order at time 0, up to the first that another one starts.
// The resource has one unit unless the text begins with "servers N". The container holds 10, and the store 2.
// The instructions within and priority apply to all of the actor's later waits, and release gives back all its units.
func parseScript(t *testing.T, text string) scriptSource {
	t.Helper()
	s := scriptSource{Initial: maxActors, Servers: 1, Tank: 10, Belt: 2}
	for part := range strings.SplitSeq(text, "; ") {
		list, isActor := strings.CutPrefix(part, fmt.Sprintf("%c: ", 'A'+len(s.Programs)))
		switch {
		case part == "preemptive":
			s.Preemptive = true
		case !isActor:
			_, err := fmt.Sscanf(part, "servers %d", &s.Servers)
			testkit.Must(t, err)
		default:
			var program []instructionSource
			for words := range strings.SplitSeq(list, ", ") {
				in := parseInstruction(t, words)
				if in.Step == stepNames[start] {
					s.Initial = min(s.Initial, int(in.X))
				}
				program = append(program, in)
			}
			s.Programs = append(s.Programs, program)
		}
	}
	s.Initial = min(s.Initial, len(s.Programs))
	return s
}

func parseInstruction(t *testing.T, text string) instructionSource {
	t.Helper()
	words := strings.Fields(text)
	if !slices.Contains(stepNames, words[0]) {
		t.Fatalf("%q is no instruction", text)
	}
	var arguments [2]float64
	for i, word := range words[1:] {
		var err error
		if actor := int(word[0]) - 'A'; actor >= 0 && actor < maxActors {
			arguments[i] = float64(actor)
		} else {
			arguments[i], err = strconv.ParseFloat(word, 64)
		}
		testkit.Must(t, err)
	}
	return instructionSource{words[0], arguments[0], arguments[1]}
}

func (s scriptSource) model() (m script) {
	m.initial, m.desk.Capacity, m.desk.Preemptive, m.tank.Capacity, m.belt.Capacity = s.Initial, s.Servers, s.Preemptive, s.Tank, s.Belt
	for actor, program := range s.Programs {
		m.entries[actor] = len(m.code)
		for _, in := range program {
			m.code = append(m.code, instruction{step(slices.Index(stepNames, in.Step)), in.X, in.Y})
		}
		m.code = append(m.code, instruction{step: end})
	}
	return m
}

// runScripts returns the parsed scripts, and the logs that they write on every path.
func runScripts(t *testing.T, texts []string) (sources []scriptSource, logs []runLog) {
	t.Helper()
	var scenarios []sim.Scenario[script]
	for i, text := range texts {
		sources = append(sources, parseScript(t, text))
		scenarios = append(scenarios, sim.Scenario[script]{Name: fmt.Sprint("script ", i), Model: sources[i].model()})
	}
	return sources, logsOf(t, scenarios)
}
