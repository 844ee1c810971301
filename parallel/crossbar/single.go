package crossbar

import (
	"context"
	"fmt"
)

// A SingleBuffer is one buffer for all 64 ports, which stand for the paper's 64 processors. In
// a cycle each port inserts one or two packets, and then each deletes one. Packets are
// dropped as in a [Switch].
type SingleBuffer struct {
	Inserts int // the packets that each port inserts in a cycle: 1 or 2
	Buffer  int // the capacity of the buffer, in packets
}

// Run simulates the buffer. It returns the context's error if ctx is done first.
func (s SingleBuffer) Run(ctx context.Context, o Options) (Result, error) {
	if s.Inserts != 1 && s.Inserts != 2 {
		return Result{}, fmt.Errorf("a port inserts %d packets in a cycle; use 1 or 2", s.Inserts)
	}
	if err := checkBuffer(s.Buffer); err != nil {
		return Result{}, err
	}
	return simulate(ctx, o, 1, func(w *worker) {
		packets := 0 // in the buffer; each worker computes this by itself, so all agree on the drops
		for cycle := 0; w.startCycle(cycle, func() { balance(w.buffers[0]) }); cycle++ {
			for nth := range s.Inserts * Ports {
				var admitted uint64
				if packets+nth < s.Buffer {
					admitted = 1
				}
				if port := portInTurn(cycle, nth); w.serves(port) {
					w.arrive(newPacket(cycle, nth/Ports, port), 1, admitted) // 1 is the bit of the only buffer
				}
			}
			w.member.Barrier(nil)
			packets = max(min(packets+s.Inserts*Ports, s.Buffer)-Ports, 0)
			for range w.to - w.from {
				w.depart(0, cycle)
			}
		}
	})
}
