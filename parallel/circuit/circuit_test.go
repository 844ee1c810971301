package circuit

import (
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/parallel"
)

// expectedSum returns what the accumulator should hold.
func expectedSum(c Multiplier) (sum uint64) {
	factors := make([][2]uint64, c.Cycles)
	for input := range 2 * c.Bits {
		s := c.stream(input)
		for cycle := range factors {
			if s.Bernoulli(0.5) {
				factors[cycle][input/c.Bits] |= 1 << (input % c.Bits)
			}
		}
	}
	for _, f := range factors {
		sum += f[0] * f[1]
	}
	return sum & (1<<(2*c.Bits) - 1)
}

func TestTheGatesMultiplyAndAdd(t *testing.T) {
	circuits := []Multiplier{{1, 30, 1}, {2, 200, 2}, {3, 1, 3}, {5, 20, 4}, {MaxBits, 2, 5}}
	if testing.Short() {
		circuits = circuits[:4]
	}
	for _, c := range circuits {
		sum, _, err := c.Run(t.Context(), parallel.Options{Protocol: parallel.EventList})
		if want := expectedSum(c); err != nil || sum != want {
			t.Errorf("%+v: got %d, %v; want %d", c, sum, err, want)
		}
	}
}

func TestEveryProtocolGivesTheSameRun(t *testing.T) {
	c := Multiplier{Bits: 3, Cycles: 8, Seed: 1}
	_, want, err := c.Run(t.Context(), parallel.Options{Protocol: parallel.EventList})
	testkit.Must(t, err)
	roundRobin := func(id parallel.ID, workers int) int { return int(id) % workers }
	for _, protocol := range parallel.Protocols() {
		for _, o := range []parallel.Options{{Workers: 2}, {Workers: 3, Place: roundRobin}} {
			o.Protocol = protocol
			sum, got, err := c.Run(t.Context(), o)
			if err != nil || sum != expectedSum(c) || got.Checksum != want.Checksum || got.Messages != want.Messages {
				t.Errorf("%s on %d workers: got %d, %+v, %v; want %+v", protocol, o.Workers, sum, got, err, want)
			}
		}
	}
}

func TestBadInput(t *testing.T) {
	for c, want := range map[Multiplier]string{{Bits: 33, Cycles: 1}: "33 bits; use 1 to 32", {Bits: 4}: "0 cycles"} {
		if _, _, err := c.Run(t.Context(), parallel.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %q", c, err, want)
		}
		testkit.Panics(t, want, func() { c.Processes() })
	}
}
