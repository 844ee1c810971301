package crossbar

import (
	"context"
	"fmt"
	"math/bits"

	"github.com/lockstep/lockstep/random"
)

// A Switch has a buffer at each output. In a cycle, a packet may arrive at each input, and is
// copied to several outputs, chosen at random. Then the packet with the lowest priority value
// departs from each buffer. A copy that finds its buffer full is dropped. In cycle c the inputs
// claim room in ascending order, starting from input c mod 64.
type Switch struct {
	Fanout int     // the number of outputs for each packet, from 1 to 64
	Buffer int     // the capacity of each buffer, in packets
	Load   float64 // the probability of an arrival at each input in each cycle: above 0, and 1 in the paper
}

// Run simulates the switch. It returns the context's error if ctx is done first.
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
		var counts occupancy
		for cycle := 0; ; cycle++ {
			for input := w.from; input < w.to; input++ {
				offers[input] = s.drawOutputs(&w.streams[input])
			}
			if !w.startCycle(cycle, nil) {
				return
			}
			for nth := range Ports {
				input := portInTurn(cycle, nth)
				if admitted := counts.admit(offers[input], s.Buffer); w.serves(input) {
					w.arrive(newPacket(cycle, 0, input), offers[input], admitted)
				}
			}
			w.member.Barrier(nil)
			counts.depart()
			for output := w.from; output < w.to; output++ {
				w.depart(output, cycle)
				balance(w.buffers[output])
			}
		}
	})
}

// drawOutputs returns a bit for each output of an input's next packet, or 0 if no packet arrives.
func (s Switch) drawOutputs(stream *random.Stream) (outputs uint64) {
	if s.Load < 1 && !stream.Bernoulli(s.Load) {
		return 0
	}
	for bits.OnesCount64(outputs) < min(s.Fanout, Ports-s.Fanout) {
		outputs |= 1 << (stream.Uint64() >> 58) // the top 6 bits pick one of the 64 ports
	}
	if s.Fanout > Ports/2 {
		return ^outputs // the loop drew the outputs to leave out, as they are fewer
	}
	return outputs
}

// An occupancy counts the packets in each buffer. Every worker keeps its own copy, and applies the
// arrivals of all inputs to it. So the workers agree on which packets are dropped, without a race
// for the last free place.
type occupancy struct {
	packets [Ports]int
	full    uint64 // a bit for each buffer that is at its capacity
}

// admit takes a bit for each output of a packet. It returns the bits of those whose buffer has
// room, and counts the packet in each of them.
func (o *occupancy) admit(outputs uint64, capacity int) uint64 {
	outputs &^= o.full
	for rest := outputs; rest != 0; rest &= rest - 1 {
		output := bits.TrailingZeros64(rest)
		o.packets[output]++
		if o.packets[output] == capacity {
			o.full |= 1 << output
		}
	}
	return outputs
}

// depart removes one packet from each buffer that has any.
func (o *occupancy) depart() {
	o.full = 0
	for output, n := range o.packets {
		o.packets[output] = max(n-1, 0)
	}
}
