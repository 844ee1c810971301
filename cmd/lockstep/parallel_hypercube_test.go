package main

import (
	"strings"
	"testing"
)

func TestHypercube(t *testing.T) {
	const line = "parallel hypercube --dim 8 --traffic bit-reversal --workers 3 --seed 5"
	r := decode[hypercubeReport](t, line)
	if r.Dim != 8 || r.Traffic != "bit-reversal" || r.Workers != 3 || r.Seed != 5 || r.Delivered != 256 || r.Moves != 1024 || r.MaxDelay == 0 || r.MovesPerSecond <= 0 {
		t.Errorf("the report does not match the flags: %+v", r)
	}
	if text := succeed(t, line); !strings.Contains(text, r.Checksum) || !strings.Contains(text, "3 workers") {
		t.Errorf("want the checksum %s in\n%s", r.Checksum, text)
	}
	if a, b := decode[hypercubeReport](t, "parallel hypercube --dim 8"), decode[hypercubeReport](t, "parallel hypercube --dim 8 --seed 2"); a.Checksum == b.Checksum {
		t.Errorf("two seeds gave %+v and %+v", a, b)
	}
}

func TestHypercubeBadFlags(t *testing.T) {
	rejects(t, "parallel hypercube --dim 0", "from 1 to 30")
	rejects(t, "parallel hypercube --dim 40", "as far as memory allows")
	rejects(t, "parallel hypercube --traffic hot", "use random or bit-reversal")
}
