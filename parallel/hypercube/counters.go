package hypercube

import "github.com/lockstep/lockstep/internal/numeric/checksum"

// counters accumulates the statistics of delivered packets.
type counters struct {
	delivered, moves, delay int64 // sums over the packets
	steps, maxDelay         int   // maxima: steps is the last step with a delivery
	checksum                uint64
}

// deliver counts the packet with the given index as delivered in a step.
func (t *counters) deliver(p packet, index uint32, step int) {
	hops := p.hops(index)
	delay := step - hops // the steps in which it waited
	t.add(counters{
		delivered: 1, moves: int64(hops), delay: int64(delay), steps: step, maxDelay: delay,
		checksum: checksum.Pair(uint64(index)<<32|uint64(p.at), uint64(step)),
	})
}

func (t *counters) add(u counters) {
	t.delivered += u.delivered
	t.moves += u.moves
	t.delay += u.delay
	t.steps = max(t.steps, u.steps)
	t.maxDelay = max(t.maxDelay, u.maxDelay)
	t.checksum += u.checksum
}

func (t *counters) result() Result {
	return Result{
		Delivered: t.delivered, Moves: t.moves, Steps: t.steps,
		MeanDelay: float64(t.delay) / float64(t.delivered), MaxDelay: t.maxDelay, Checksum: t.checksum,
	}
}
