package main

import (
	"strings"
	"testing"

	"github.com/lockstep/lockstep/parallel/crossbar"
)

const smallSwitch = "parallel switch --fanout 3 --load 0.5 --buffer 4 --cycles 12 --seed 7"

func TestSwitchJSON(t *testing.T) {
	serial := decode[switchReport](t, smallSwitch+" --workers 3 --queue serial")
	if serial.Queue != "serial" || serial.Workers != 1 || serial.Fanout != 3 || serial.Load != 0.5 || serial.Buffer != 4 || serial.Cycles != 12 ||
		serial.Seed != 7 || serial.Dropped == 0 || serial.Arrived != serial.Departed+serial.Dropped+serial.Waiting {
		t.Errorf("the report does not match the flags: %+v", serial)
	}
	for _, queue := range crossbar.Queues()[1:] {
		if r := decode[switchReport](t, smallSwitch+" --workers 3 --rounds 2 --queue "+string(queue)); r.Queue != queue || r.Workers != 3 || r.Checksum != serial.Checksum {
			t.Errorf("got %+v, want the results of %+v", r, serial)
		}
	}
	if r := decode[switchReport](t, "parallel switch --single-buffer --cycles 10"); r.Queue != "mutex" || r.Inserts != 2 || r.Fanout != 0 || r.Buffer != 65536 || r.Departed != 640 || r.Waiting != 640 {
		t.Errorf("the single buffer gave %+v", r)
	}
}

func TestSwitchTable(t *testing.T) {
	text, sum := succeed(t, smallSwitch), decode[switchReport](t, smallSwitch).Checksum
	if strings.Count(text, sum) != 5 || !strings.Contains(text, "dropped") {
		t.Errorf("want five rows with the checksum %s in\n%s", sum, text)
	}
	if _, text, _ := lockstep(t, "__complete parallel switch --queue="); !strings.Contains(text, "rcpq") || strings.Contains(text, "skew") {
		t.Errorf("--queue completes to\n%s", text)
	}
}

func TestSwitchBadFlags(t *testing.T) {
	for flags, want := range map[string]string{
		"--queue heap":               "use serial, mutex, dpq, rcpq or bcpq",
		"--workers 65":               "from 1 to 64",
		"--fanout 0":                 "from 1 to 64",
		"--load 0":                   "above 0",
		"--load nan":                 "above 0",
		"--buffer 0":                 "from 1 to 65536",
		"--inserts 1":                "add --single-buffer",
		"--single-buffer --fanout 2": "are for the switch",
	} {
		rejects(t, "parallel switch "+flags, want)
	}
}
