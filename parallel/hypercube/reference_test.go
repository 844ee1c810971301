package hypercube

import (
	"math/bits"

	"github.com/lockstep/lockstep/internal/numeric/checksum"
)

// byClaims and byLines are reference simulators that sort nothing. They share only the traffic and
// the checksum with the real one. They count each packet's delay, which the real one derives from
// the hops.

type plainPacket struct {
	at, to      uint32
	hops, delay int32
}

type plainRun struct {
	dim     int
	packets []plainPacket // from 1, so that 0 can mean none
	Result
	delays int64
}

// newPlainRun returns a run at step 0, and the packets that are not at their destination yet.
func newPlainRun(n Network) (r *plainRun, inFlight []int32) {
	packets := make([]packet, 1<<n.Dim)
	for stream := range streamsFor(len(packets)) {
		n.createPackets(packets, stream)
	}
	r, inFlight = &plainRun{dim: n.Dim, packets: make([]plainPacket, 1+len(packets))}, make([]int32, 0, len(packets))
	for i, p := range packets {
		r.packets[i+1] = plainPacket{at: p.at, to: p.to}
		if !r.arrived(int32(i + 1)) {
			inFlight = append(inFlight, int32(i+1))
		}
	}
	return r, inFlight
}

func (r *plainRun) link(id int32) int {
	t := &r.packets[id]
	return bits.TrailingZeros32(t.at^t.to)<<r.dim | int(t.at)
}

// hop moves a packet over its link, and reports whether it has reached its destination.
func (r *plainRun) hop(id int32) bool {
	t := &r.packets[id]
	t.at ^= 1 << bits.TrailingZeros32(t.at^t.to)
	t.hops++
	r.Moves++
	return t.at == t.to && r.arrived(id)
}

// arrived reports whether a packet is at its destination, and counts it as delivered if so.
func (r *plainRun) arrived(id int32) bool {
	t := &r.packets[id]
	if t.at != t.to {
		return false
	}
	r.Delivered++
	r.delays += int64(t.delay)
	r.MaxDelay = max(r.MaxDelay, int(t.delay))
	r.Checksum += checksum.Pair(uint64(id-1)<<32|uint64(t.at), uint64(r.Steps))
	return true
}

func (r *plainRun) result() Result {
	r.MeanDelay = float64(r.delays) / float64(r.Delivered)
	return r.Result
}

// byClaims has a slot for each link. In each step every packet under way claims its link.
func byClaims(n Network) Result {
	r, inFlight := newPlainRun(n)
	claims := make([]int32, n.Dim<<n.Dim)
	for len(inFlight) > 0 {
		r.Steps++
		for _, id := range inFlight { // in rising order, so the first of a tie keeps the link
			if claim := &claims[r.link(id)]; *claim == 0 || r.packets[id].delay > r.packets[*claim].delay {
				*claim = id
			}
		}
		rest := inFlight[:0]
		for _, id := range inFlight {
			if claim := &claims[r.link(id)]; *claim != id {
				r.packets[id].delay++
			} else {
				*claim = 0
				if r.hop(id) {
					continue
				}
			}
			rest = append(rest, id)
		}
		inFlight = rest
	}
	return r.result()
}

// byLines has a line at each link, which is a skew heap, and visits only the links that are busy.
// So a packet costs nothing while it waits.
func byLines(n Network) Result {
	r, arrivals := newPlainRun(n)
	type lineNode struct {
		since       int32 // the step in which the packet joined the line, minus its delay until then
		left, right int32
	}
	lines, nodes := make([]int32, n.Dim<<n.Dim), make([]lineNode, len(r.packets))
	meld := func(root *int32, a, b int32) {
		for a != 0 && b != 0 {
			if nodes[b].since < nodes[a].since || nodes[b].since == nodes[a].since && b < a {
				a, b = b, a
			}
			p := &nodes[a]
			*root, root = a, &p.left
			a, p.right = p.right, p.left
		}
		*root = a | b
	}
	busy := make([]int, 0, len(arrivals))
	for len(arrivals)+len(busy) > 0 {
		r.Steps++
		for _, id := range arrivals {
			link := r.link(id)
			if lines[link] == 0 {
				busy = append(busy, link)
			}
			nodes[id] = lineNode{since: int32(r.Steps) - r.packets[id].delay}
			meld(&lines[link], lines[link], id)
		}
		still := busy[:0]
		arrivals = arrivals[:0]
		for _, link := range busy {
			id := lines[link]
			meld(&lines[link], nodes[id].left, nodes[id].right)
			if lines[link] != 0 {
				still = append(still, link)
			}
			r.packets[id].delay = int32(r.Steps) - nodes[id].since
			if !r.hop(id) {
				arrivals = append(arrivals, id)
			}
		}
		busy = still
	}
	return r.result()
}
