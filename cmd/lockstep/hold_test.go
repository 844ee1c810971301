package main

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/cpufeat"
)

func TestHoldJSON(t *testing.T) {
	const flags = "hold --size 012 --lanes 13 --holds 600 --dist h2 --seed 18446744073709551615 --baselines=false"
	first := decode[holdReport](t, flags)
	if first.Queue != "heap" || first.Size != 12 || first.Lanes != 13 || first.Holds != 600 ||
		first.Dist != "h2" || first.Seed != math.MaxUint64 || first.Baselines != nil {
		t.Errorf("the report does not match the flags: %+v", first)
	}
	if want := 600.0 / 12; math.Abs(first.MeanClock-want) > want/5 {
		t.Errorf("mean_clock is %v, want about %v", first.MeanClock, want)
	}
	for _, queue := range calendar.Names() {
		for _, isa := range cpufeat.Available() {
			r := decode[holdReport](t, flags+" --queue "+queue+" --isa "+isa.String())
			if r.Queue != queue || r.ISA != isa.String() || r.NsPerHold <= 0 || r.Checksum != first.Checksum || r.MeanClock != first.MeanClock {
				t.Errorf("%s on %s: got %+v, want the results of %+v", queue, isa, r, first)
			}
		}
	}
}

func TestHoldAuto(t *testing.T) {
	for size, want := range map[string]string{"10": "scalarheap", "5000": "heap"} {
		flags := "hold --isa go --lanes 100 --holds 20 --baselines=false --size " + size
		if r := decode[holdReport](t, flags+" --queue auto"); r.Structure != want || r.Checksum != decode[holdReport](t, flags).Checksum {
			t.Errorf("size %s: got %+v, want %s", size, r, want)
		}
	}
}

func TestHoldJSONKeys(t *testing.T) {
	text := succeed(t, "hold --queue binaryheap --holds 10 --json")
	for _, key := range []string{"isa", "ns_per_hold", "mean_clock", "checksum", "container_heap", "tuned_heap", "figure1_heap", "speedup"} {
		if !strings.Contains(text, `"`+key+`":`) {
			t.Errorf("no key %s in %s", key, text)
		}
	}
}

func TestHoldTable(t *testing.T) {
	for _, c := range []struct {
		flags, heading string
		rows           []string
	}{
		{"--size 5", "container/heap tuned heap its scalar form", []string{"orderedlist 5", "batched 5", "heap 5", "binaryheap 5", "skew 5", "splay 5", "skiplist 5"}},
		{"--queue HEAP", "ns/hold container/heap tuned heap mean clock", []string{"heap 10", "heap 100", "heap 1000"}},
		{"--size 1001 --baselines=false", "ns/hold mean clock", []string{"batched 1001", "heap 1001", "binaryheap 1001", "skew 1001", "splay 1001", "skiplist 1001"}},
	} {
		text := succeed(t, "hold --lanes 3 --holds 50 "+c.flags)
		lines := strings.Split(strings.TrimSpace(strings.Split(text, "\n\n")[1]), "\n")
		var rows []string
		for _, line := range lines[1:] {
			rows = append(rows, strings.Join(strings.Fields(line)[:2], " "))
		}
		if !strings.Contains(strings.Join(strings.Fields(lines[0]), " "), c.heading) || !slices.Equal(rows, c.rows) {
			t.Errorf("%s: want the heading %q and the rows %q in\n%s", c.flags, c.heading, c.rows, text)
		}
	}
}
