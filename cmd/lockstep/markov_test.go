package main

import (
	"slices"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/calendar"
)

func TestMarkovJSON(t *testing.T) {
	const flags = "markov --alpha 0.6 --beta .5 --size 30 --ops 200 --lanes 13 --seed 7 --baselines=false"
	first := decode[markovReport](t, flags)
	if first.Queue != "heap" || first.Alpha != 0.6 || first.Beta != 0.5 || first.Size != 30 || first.Ops != 200 || first.Lanes != 13 || first.Seed != 7 {
		t.Errorf("the report does not match the flags: %+v", first)
	}
	if first.Retired == 0 || first.Retired != len(first.RetiredLanes) || first.Executed >= 13*200 || first.Executed < int64(13-first.Retired)*200 {
		t.Errorf("some lanes should retire, and do no more: %+v", first)
	}
	for _, queue := range append(calendar.Names(), calendar.Auto) {
		if r := decode[markovReport](t, flags+" --queue "+queue); r.Queue != queue || r.NsPerOp <= 0 || r.Checksum != first.Checksum || r.Executed != first.Executed {
			t.Errorf("%s: got %+v, want the results of %+v", queue, r, first)
		}
	}
	for _, more := range []string{"--seed 8", "--dist constant", "--burst 3", "--fill direct"} {
		if decode[markovReport](t, flags+" "+more).Checksum == first.Checksum {
			t.Errorf("%s changes nothing", more)
		}
	}
}

func TestMarkovType(t *testing.T) {
	r := decode[markovReport](t, "markov --type 5 --ops 10")
	if r.Alpha != 0.9 || r.Beta != 0.9 || r.Baselines["container_heap"].Speedup <= 0 || r.Baselines["tuned_heap"].NsPerOp <= 0 {
		t.Errorf("got %+v", r)
	}
}

// With --alpha 1 every lane runs empty. The run must end with the last lane, however many operations
// were asked for.
func TestMarkovTable(t *testing.T) {
	text := succeed(t, "markov --alpha 1 --size 5 --lanes 3 --ops 2147483647")
	var queues []string
	for _, line := range strings.Split(strings.Split(text, "\n\n")[1], "\n")[1:] {
		queues = append(queues, strings.Fields(line)[0])
	}
	if !slices.Equal(slices.Sorted(slices.Values(queues)), slices.Sorted(slices.Values(calendar.Names()))) ||
		!strings.Contains(text, "retired: 3 of 3. Times are for an executed operation, of 15 in all") {
		t.Errorf("got\n%s", text)
	}
}

func TestMarkovLeavesOutImpracticalQueues(t *testing.T) {
	for flags, want := range map[string][]string{
		"--size 990 --ops 20":                 nil,
		"--size 990 --ops 20 --burst 2":       nil,
		"--size 990 --ops 20 --beta 1":        {"orderedlist", "linkedlist"},
		"--size 1001 --ops 2 --dist constant": {"orderedlist", "linkedlist", "pagoda"},
	} {
		text := succeed(t, "markov --lanes 1 --fill direct --baselines=false "+flags)
		missing := slices.DeleteFunc(calendar.Names(), func(name string) bool { return strings.Contains(text, "\n"+name+" ") })
		if !slices.Equal(missing, want) {
			t.Errorf("%s leaves out %v, want %v", flags, missing, want)
		}
	}
}
