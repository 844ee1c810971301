package hypercube

import (
	"math/bits"

	"github.com/lockstep/lockstep/internal/numeric/checksum"
)

// These two simulators sort nothing. They share only the traffic and the hash with the one that
// does, and they count each packet's delay where it reasons from the hops.

type traveller struct {
	at, to      uint32
	hops, delay int32
}

type plainRun struct {
	dim        int
	travellers []traveller // from 1, so that 0 can mean none
	Result
	delays int64
}

// newPlainRun also returns the packets that must move.
func newPlainRun(n Network) (r *plainRun, under []int32) {
	packets := make([]packet, 1<<n.Dim)
	for stream := range streamsFor(len(packets)) {
		n.send(packets, stream)
	}
	r, under = &plainRun{dim: n.Dim, travellers: make([]traveller, 1+len(packets))}, make([]int32, 0, len(packets))
	for i, p := range packets {
		if r.travellers[i+1] = (traveller{at: p.at, to: p.to}); !r.arrived(int32(i + 1)) {
			under = append(under, int32(i+1))
		}
	}
	return r, under
}

func (r *plainRun) link(id int32) int {
	t := &r.travellers[id]
	return bits.TrailingZeros32(t.at^t.to)<<r.dim | int(t.at)
}

// hop reports whether the packet has arrived.
func (r *plainRun) hop(id int32) bool {
	t := &r.travellers[id]
	t.at ^= 1 << bits.TrailingZeros32(t.at^t.to)
	t.hops++
	r.Moves++
	return t.at == t.to && r.arrived(id)
}

func (r *plainRun) arrived(id int32) bool {
	t := &r.travellers[id]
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
	r, under := newPlainRun(n)
	claims := make([]int32, n.Dim<<n.Dim)
	for len(under) > 0 {
		r.Steps++
		for _, id := range under { // in rising order, so the first of a tie keeps the link
			if claim := &claims[r.link(id)]; *claim == 0 || r.travellers[id].delay > r.travellers[*claim].delay {
				*claim = id
			}
		}
		rest := under[:0]
		for _, id := range under {
			if claim := &claims[r.link(id)]; *claim != id {
				r.travellers[id].delay++
			} else if *claim = 0; r.hop(id) {
				continue
			}
			rest = append(rest, id)
		}
		under = rest
	}
	return r.result()
}

// byLines has a line at each link, which is a skew heap, and visits only the links that are busy.
// So a packet costs nothing while it waits.
func byLines(n Network) Result {
	r, come := newPlainRun(n)
	type place struct {
		since       int32 // the step when it came, less its delay until then
		left, right int32
	}
	lines, places := make([]int32, n.Dim<<n.Dim), make([]place, len(r.travellers))
	meld := func(root *int32, a, b int32) {
		for a != 0 && b != 0 {
			if places[b].since < places[a].since || places[b].since == places[a].since && b < a {
				a, b = b, a
			}
			p := &places[a]
			*root, root = a, &p.left
			a, p.right = p.right, p.left
		}
		*root = a | b
	}
	busy := make([]int, 0, len(come))
	for len(come)+len(busy) > 0 {
		r.Steps++
		for _, id := range come {
			link := r.link(id)
			if lines[link] == 0 {
				busy = append(busy, link)
			}
			places[id] = place{since: int32(r.Steps) - r.travellers[id].delay}
			meld(&lines[link], lines[link], id)
		}
		still := busy[:0]
		come = come[:0]
		for _, link := range busy {
			id := lines[link]
			if meld(&lines[link], places[id].left, places[id].right); lines[link] != 0 {
				still = append(still, link)
			}
			if r.travellers[id].delay = int32(r.Steps) - places[id].since; !r.hop(id) {
				come = append(come, id)
			}
		}
		busy = still
	}
	return r.result()
}
