package cpufeat

import (
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"
)

func TestNames(t *testing.T) {
	for _, isa := range All() {
		if got, err := Parse(strings.ToUpper(isa.String())); got != isa || err != nil {
			t.Errorf("%s parses as %v, %v", isa, got, err)
		}
	}
	if _, err := Parse("sse"); err == nil || err.Error() != `unknown instruction set "sse"; use avx512, avx2, neon or go` {
		t.Errorf("got the error %v", err)
	}
}

func TestAvailable(t *testing.T) {
	available := Available()
	allowed := map[string][]ISA{"amd64": {AVX512, AVX2}, "arm64": {NEON}}[runtime.GOARCH]
	if pureGo {
		allowed = nil
	}
	allowed = append(allowed, Go)
	if len(available) > len(allowed) || !slices.Equal(available, allowed[len(allowed)-len(available):]) {
		t.Errorf("%v are available, want the end of %v", available, allowed)
	}
	// A run under an emulator sets this variable to the fastest ISA of the emulated CPU.
	if want := os.Getenv("LOCKSTEP_TEST_FASTEST"); want != "" && available[0].String() != want {
		t.Errorf("the fastest is %s, want %s", available[0], want)
	}
}

func TestEnvironmentVariable(t *testing.T) {
	if c := choose(""); c.isa != Available()[0] || c.err != nil || !strings.Contains(c.reason, "fastest") {
		t.Errorf("without it: %+v", c)
	}
	if c := choose("avx-512"); c.err == nil || !strings.HasPrefix(c.err.Error(), "LOCKSTEP_ISA: unknown") {
		t.Errorf("with an unknown name: %+v", c)
	}
	for _, isa := range All() {
		c := choose(isa.String())
		if why := isa.Obstacle(); why == "" && (c.isa != isa || c.err != nil) {
			t.Errorf("with %s: %+v", isa, c)
		} else if why != "" && (c.err == nil || !strings.Contains(c.err.Error(), isa.String()+" cannot run: "+why)) {
			t.Errorf("with %s, which cannot run: %+v", isa, c)
		}
	}
}

func TestUse(t *testing.T) {
	defer chosen.Store(chosen.Swap(nil))
	t.Setenv(envVariable, "abacus")
	if _, err := Active(); err == nil || Reason() != "" {
		t.Errorf("a bad %s gives the error %v and the reason %q", envVariable, err, Reason())
	}
	if err := Use(Go); err != nil {
		t.Fatal(err)
	}
	if err := Use(ISA(9)); err == nil || !strings.Contains(err.Error(), "ISA(9) cannot run") {
		t.Errorf("got the error %v", err)
	}
	if isa, err := Active(); isa != Go || err != nil {
		t.Errorf("%v, %v is active, want go", isa, err)
	}
}
