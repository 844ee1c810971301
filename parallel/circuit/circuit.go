// Package circuit is a small clocked logic circuit, as a model for package parallel. It
// multiplies two random numbers in each cycle, and adds the product to an accumulator.
//
// Every gate and flip-flop is a process with a delay of one unit of time. Activity rises
// after each tick of the clock and then dies away, so processors that each have gates from
// all over the circuit are busy and idle together. That is the correlated workload of Noble
// and Chamberlain, "Analytic Performance Model for Speculative, Synchronous, Discrete-Event
// Simulation".
package circuit

import (
	"context"
	"fmt"

	"github.com/lockstep/lockstep/parallel"
	"github.com/lockstep/lockstep/random"
)

// The limits of a [Multiplier].
const (
	MaxBits   = 32
	MaxCycles = 1 << 30
)

// A Multiplier describes the circuit. Its clock stops by itself, so a run needs no horizon.
type Multiplier struct {
	Bits   int // the width of each factor; the accumulator is twice as wide, and wraps
	Cycles int // the number of products
	Seed   uint64
}

// A Level is the message of the model: a wire's new value.
type Level bool

// Err returns what is wrong with the multiplier, or nil.
func (c Multiplier) Err() error {
	switch {
	case c.Bits < 1 || c.Bits > MaxBits:
		return fmt.Errorf("a factor has %d bits; use 1 to %d", c.Bits, MaxBits)
	case c.Cycles < 1 || c.Cycles > MaxCycles:
		return fmt.Errorf("the circuit runs for %d cycles; use 1 to %d", c.Cycles, MaxCycles)
	}
	return nil
}

// Build adds the circuit to an empty model: the clock, the inputs, the accumulator, and then
// the gates from the lowest bit up. It panics if the multiplier has an error.
func (c Multiplier) Build(m *parallel.Model[Level]) { c.buildNetlist().addTo(m) }

// Processes returns how many processes Build adds. It panics if the multiplier has an error.
func (c Multiplier) Processes() int { return len(c.buildNetlist().components) }

// Run runs the circuit, and returns what its accumulator holds at the end.
func (c Multiplier) Run(ctx context.Context, o parallel.Options) (sum uint64, _ parallel.Result, _ error) {
	if err := c.Err(); err != nil {
		return 0, parallel.Result{}, err
	}
	var n *netlist
	result, err := parallel.Run(ctx, func(m *parallel.Model[Level]) {
		n = c.buildNetlist()
		n.addTo(m)
	}, o)
	if err != nil {
		return 0, result, err
	}
	for i, f := range n.accumulator {
		if f.level {
			sum |= 1 << i
		}
	}
	return sum, result, nil
}

// stream returns the random stream of an input. Inputs 0 to c.Bits-1 are the bits of the first
// factor, and the rest those of the second.
func (c Multiplier) stream(input int) random.Stream {
	return random.NewStream(c.Seed, 0, uint64(input))
}
