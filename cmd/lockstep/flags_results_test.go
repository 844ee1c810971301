package main

import (
	"os"
	"regexp"
	"strings"
	"testing"
)

func TestShowLimitsOnlyTheTable(t *testing.T) {
	withTill(t)
	const line, show = "run till.toml --set station.till.servers=1,2,3", " --show station.*.wait --show class.*n"
	for _, command := range []string{line + " --out a.lsr --csv=a.csv", "merge a.lsr", "merge a.lsr --out b.lsr"} {
		text := succeed(t, command+show)
		rows := regexp.MustCompile(`(?m)^(station|class)\.\S+`).FindAllString(text, -1)
		if strings.Join(rows, " ") != "station.till.servers station.till.wait class.shopper.sojourn" || strings.Count(text, "minus the first") != 2 {
			t.Errorf("%s: got\n%s", command, text)
		}
	}
	if want := succeed(t, line+" --csv"); contents(t, "a.csv") != want || succeed(t, "merge b.lsr --csv") != want {
		t.Error("--show has changed a file")
	}
	if text := succeed(t, "run till.toml --trace 0"+show); !strings.Contains(text, "station.till.wait ") || strings.Contains(text, "station.till.queue") {
		t.Errorf("the trace is\n%s", text)
	}
}

func TestShowIsCheckedBeforeAnythingIsWritten(t *testing.T) {
	withTill(t)
	succeed(t, "run till.toml --out a.lsr")
	for _, command := range []string{"run till.toml", "merge a.lsr"} {
		rejects(t, command+" --out b.lsr --show station.*.wiat", `--show: no metric matches "station.*.wiat"; did you mean "station.*.wait"?`)
		rejects(t, command+" --show * --json", "JSON and CSV always have every metric")
		rejects(t, command+" --show * --csv", "JSON and CSV always have every metric")
	}
	if _, err := os.Stat("b.lsr"); err == nil {
		t.Error("a rejected command has written its result file")
	}
}
