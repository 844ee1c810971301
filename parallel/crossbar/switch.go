package crossbar

import (
	"context"
	"fmt"
	"math/bits"

	"github.com/lockstep/lockstep/random"
)

// A Switch has a buffer at each output. In a cycle, a packet may arrive at each input, and is
// copied to several outputs, chosen at random. Then the first packet of each buffer departs.
// A copy that finds its buffer full is dropped; in cycle c the inputs come in turn from input c mod 64.
type Switch struct {
	Fanout int     // the number of outputs for each packet, from 1 to 64
	Buffer int     // the packets that each buffer holds
	Load   float64 // the chance that a packet arrives, at an input in a cycle: above 0, and 1 in the paper
}

// Run simulates the switch. It returns the context's error if that ends first.
func (s Switch) Run(ctx context.Context, o Options) (Result, error) {
	switch err := checkBuffer(s.Buffer); {
	case s.Fanout < 1 || s.Fanout > Ports:
		return Result{}, fmt.Errorf("the fan-out is %d; use 1 to %d", s.Fanout, Ports)
	case !(s.Load > 0 && s.Load <= 1):
		return Result{}, fmt.Errorf("the load is %v; use more than 0, and at most 1", s.Load)
	case err != nil:
		return Result{}, err
	}
	var offers [Ports]uint64 // the outputs that each input's packet is for, a bit each
	return simulate(ctx, o, Ports, func(w *worker) {
		var l ledger
		for cycle := 0; ; cycle++ {
			for input := w.from; input < w.to; input++ {
				offers[input] = s.drawOutputs(&w.streams[input])
			}
			if !w.begin(cycle, nil) {
				return
			}
			for nth := range Ports {
				input := turn(cycle, nth)
				if admitted := l.admit(offers[input], s.Buffer); w.owns(input) {
					w.arrive(newPacket(cycle, 0, input), offers[input], admitted)
				}
			}
			w.member.Meet(nil)
			l.depart()
			for output := w.from; output < w.to; output++ {
				w.depart(output, cycle)
				balance(w.buffers[output])
			}
		}
	})
}

func (s Switch) drawOutputs(stream *random.Stream) (outputs uint64) {
	if s.Load < 1 && !stream.Bernoulli(s.Load) {
		return 0
	}
	for bits.OnesCount64(outputs) < min(s.Fanout, Ports-s.Fanout) {
		outputs |= 1 << (stream.Uint64() >> 58)
	}
	if s.Fanout > Ports/2 {
		return ^outputs // the fewer were drawn
	}
	return outputs
}

// A ledger counts the packets in the buffers. Each worker keeps one for all the inputs, so they
// agree on what is dropped without a race for the last place.
type ledger struct {
	packets [Ports]int
	full    uint64
}

// admit returns those of some outputs that have room, and counts a packet at each.
func (l *ledger) admit(outputs uint64, room int) uint64 {
	outputs &^= l.full
	for rest := outputs; rest != 0; rest &= rest - 1 {
		output := bits.TrailingZeros64(rest)
		if l.packets[output]++; l.packets[output] == room {
			l.full |= 1 << output
		}
	}
	return outputs
}

func (l *ledger) depart() {
	l.full = 0
	for output, n := range l.packets {
		l.packets[output] = max(n-1, 0)
	}
}
