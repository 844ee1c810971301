package hypercube

import "math/bits"

// A conflict is the value of the conflict function for a packet. From its highest bits down it has
//
//	the node, 24 bits | the dimension, 5 | the hops so far, 5 | the packet's index, 30
//
// The first two are the link that the packet wants. All packets set out together, so the longest
// delayed has made the fewest hops. Sorted, the packets for a link therefore stand in line, and
// a conflict does not change while its packet waits. The node's further bits are those of its region.
type conflict uint64

const (
	dimBits   = 5
	hopsShift = MaxDim
	linkShift = hopsShift + dimBits
	nodeShift = linkShift + dimBits
)

// none has the link of no packet, as there is no dimension 31.
const none = ^conflict(0)

func (p packet) hops(index uint32) int { return bits.OnesCount32(p.at ^ index) }

func (p packet) conflict(index uint32) conflict {
	dim := bits.TrailingZeros32(p.at ^ p.to)
	return conflict(p.at)<<nodeShift | conflict(dim)<<linkShift | conflict(p.hops(index))<<hopsShift | conflict(index)
}

func (c conflict) index() uint32 { return uint32(c) & (1<<hopsShift - 1) }

func (c conflict) sameLink(d conflict) bool { return (c^d)>>linkShift == 0 }

// sortConflicts sorts conflicts whose links differ only in so many low bits. The result is
// in one of the two slices, which have one length.
func sortConflicts(cs, spare []conflict, linkBits int) []conflict {
	if len(cs) > 24 {
		for shift := linkShift; shift < linkShift+linkBits; shift += 8 {
			sortByByte(spare, cs, shift)
			cs, spare = spare, cs
		}
	}
	// What is left is the order within lines, which are short: a node gets one packet by each link.
	for i := 1; i < len(cs); i++ {
		for j := i; j > 0 && cs[j] < cs[j-1]; j-- {
			cs[j], cs[j-1] = cs[j-1], cs[j]
		}
	}
	return cs
}

// sortByByte is one pass of a radix sort.
func sortByByte(to, from []conflict, shift int) {
	var places [256]uint32
	shift &= 63
	for _, c := range from {
		places[byte(c>>shift)]++
	}
	total := uint32(0)
	for digit, n := range &places {
		places[digit], total = total, total+n
	}
	for _, c := range from {
		place := &places[byte(c>>shift)]
		to[*place] = c
		*place++
	}
}

// settle merges the sorted conflicts of the packets that have just come with those that were waiting. It
// sets the bit of the first packet for each link, and returns the rest, sorted, in the room of losers.
func settle(come, waiting, losers []conflict, moving []uint64) []conflict {
	losers, n := losers[:len(come)+len(waiting)], 0
	previous, i, j := none, 0, 0
	for range losers {
		var c conflict
		if j == len(waiting) || i < len(come) && come[i] < waiting[j] {
			c, i = come[i], i+1
		} else {
			c, j = waiting[j], j+1
		}
		if c.sameLink(previous) {
			losers[n], n = c, n+1
		} else {
			moving[c.index()/64] |= 1 << (c.index() % 64)
		}
		previous = c
	}
	return losers[:n]
}
