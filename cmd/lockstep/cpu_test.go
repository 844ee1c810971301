package main

import (
	"strings"
	"testing"

	"github.com/lockstep/lockstep/cpufeat"
)

func TestCPU(t *testing.T) {
	r := decode[cpuReport](t, "cpu --isa go")
	if r.ISA != "go" || r.Reason == "" || len(r.Available) != len(cpufeat.Available()) || len(r.Available)+len(r.Unavailable) != len(cpufeat.All()) {
		t.Errorf("got %+v", r)
	}
	if text := succeed(t, "cpu --isa go"); !strings.Contains(text, "uses go, because it was asked for") || !strings.Contains(text, "cannot run: ") {
		t.Errorf("got\n%s", text)
	}
}
