// Package testkit contains the helpers that the tests of several packages share: a loop over the
// instruction sets, seeded property tests, and buffers between guard pages.
//
// The helpers that change or read the state of the whole process panic in a
// parallel test. Parallel tests start only when all others have ended, so one
// package can have both kinds.
package testkit

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/lanes"
)

// Full reports whether the heaviest cases are to run too, as they do in CI.
func Full() bool { return os.Getenv("LOCKSTEP_TEST_FULL") != "" }

// forbidParallel panics if the test or a parent is parallel, and makes a later
// t.Parallel panic. Package testing has that check only as a part of Setenv.
func forbidParallel(t *testing.T) { t.Setenv("LOCKSTEP_TEST_SERIAL", "1") }

// EachISA runs test once for each ISA that can run here, with that ISA active. The active
// ISA applies to the whole process, so the test must not be parallel.
func EachISA(t *testing.T, test func(t *testing.T)) {
	for _, isa := range cpufeat.Available() {
		t.Run(isa.String(), func(t *testing.T) {
			KeepISA(t)
			Must(t, cpufeat.Use(isa))
			test(t)
		})
	}
}

// KeepISA restores the currently active ISA when the test ends. The test must not be parallel.
func KeepISA(t *testing.T) {
	forbidParallel(t)
	before, err := cpufeat.Active()
	Must(t, err)
	t.Cleanup(func() { Must(t, cpufeat.Use(before)) })
}

// AbsentISA returns an ISA that cannot run here.
func AbsentISA() cpufeat.ISA {
	if cpufeat.NEON.Obstacle() == "" {
		return cpufeat.AVX2
	}
	return cpufeat.NEON
}

// NeedUnified skips the test on a 32-bit or big-endian machine, which runs a model's source in place
// of the code that unify generates.
func NeedUnified(t *testing.T) {
	if !layout.Unifiable {
		t.Skip("unified code does not run here")
	}
}

// A Failer is a *testing.T or a *rapid.T.
type Failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

// Must ends the test if there is an error.
func Must(t Failer, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("%v", err)
	}
}

// Check is rapid.Check with a fixed seed, unless -rapid.seed gives another. The
// seed is a flag, so the test must not be parallel.
func Check(t *testing.T, property func(*rapid.T)) {
	t.Helper()
	forbidParallel(t)
	if seed := flag.Lookup("rapid.seed"); seed.Value.String() == "0" {
		Must(t, seed.Value.Set("1992"))
	}
	rapid.Check(t, property)
}

// Replace sets a variable, and restores it when the test ends. The test must not be parallel.
func Replace[T any](t *testing.T, variable *T, value T) {
	forbidParallel(t)
	before := *variable
	*variable = value
	t.Cleanup(func() { *variable = before })
}

// Panics ends the test unless f panics with a message that contains want.
func Panics(t Failer, want string, f func()) {
	t.Helper()
	defer func() {
		t.Helper()
		if got := fmt.Sprint(recover()); !strings.Contains(got, want) {
			t.Fatalf("got the panic %q, want one with %q", got, want)
		}
	}()
	f()
}

// FillMask clears m and sets random lanes: none, all, few, half or most of them. One time
// in five it sets lanes only in a random prefix of the mask.
func FillMask(m lanes.Mask, r *rand.Rand) {
	density := []float64{0, 1, 1, 0.05, 0.5, 0.5, 0.95}[r.IntN(7)]
	m.ClearAll()
	prefix := m.Width()
	if r.IntN(5) == 0 { // the kernels have separate code for a mask word whose active lanes are whole vectors at its start
		prefix = min(prefix, 4*r.IntN(prefix/4+2))
	}
	for lane := range prefix {
		if r.Float64() < density {
			m.Set(lane)
		}
	}
}
