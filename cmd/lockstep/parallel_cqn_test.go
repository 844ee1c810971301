package main

import (
	"strings"
	"testing"

	"github.com/lockstep/lockstep/parallel"
)

const smallNetwork = "parallel cqn --switches 3 --servers 2 --jobs 20 --service 4 --horizon 100 --seed 7"

func TestCQNJSON(t *testing.T) {
	first := decode[cqnReport](t, smallNetwork+" --workers 3")
	if first.Protocol != "anm" || first.Workers != 3 || first.Switches != 3 || first.Servers != 2 || first.Jobs != 20 ||
		first.Service != 4 || first.Horizon != 100 || first.Seed != 7 || first.Messages < 100 || first.Efficiency != nil {
		t.Errorf("the report does not match the flags: %+v", first)
	}
	for _, protocol := range parallel.Protocols() {
		r := decode[cqnReport](t, smallNetwork+" --workers 2 --precompute=false --work 1ns --rounds 2 --efficiency --protocol "+string(protocol))
		nulls, windows := protocol == "null" || protocol == "anm", protocol == "cond" || protocol == "anm"
		if r.Checksum != first.Checksum || r.Messages != first.Messages || r.Efficiency == nil || r.EntitySwitches == 0 ||
			r.NullMessages > 0 != nulls || r.NullRatio > 0 != nulls || r.WindowSize != nil && !windows || r.WindowSize == nil && protocol == "cond" {
			t.Errorf("%s: got %+v, want the results of %+v", protocol, r, first)
		}
	}
	for flag, share := range map[string]float64{"--priority": 0.25, "--priority=0.5": 0.5} {
		if r := decode[cqnReport](t, smallNetwork+" "+flag); r.Priority != share || r.Timers == 0 || r.Checksum == first.Checksum {
			t.Errorf("%s: got %+v", flag, r)
		}
	}
}

func TestCQNTable(t *testing.T) {
	text, sum := succeed(t, smallNetwork), decode[cqnReport](t, smallNetwork).Checksum
	if strings.Count(text, sum) != 5 || !strings.Contains(text, "1.00x") {
		t.Errorf("want five rows with the checksum %s in\n%s", sum, text)
	}
}

func TestCQNBadFlags(t *testing.T) {
	for flags, want := range map[string]string{
		"--protocol warp":   "use gel, null, cond, anm or isp",
		"--workers 0":       "from 1 to 1024",
		"--service 0.5":     "the mean service time is 0.5",
		"--horizon inf":     "use a positive number",
		"--work 10":         "with its unit",
		"--servers 1000000": "with 16 switches, use 1 to 65535",
		"--priority 0.5":    "--name=value",
	} {
		rejects(t, "parallel cqn "+flags, want)
	}
}
