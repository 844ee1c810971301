package hypercube

import "math/bits"

// A conflict is the value of the paper's conflict function for a packet: an integer whose order
// decides which packet gets a link. Every packet under way has one, even if no other wants its
// link. From its highest bits down it holds
//
//	node (24 bits) | dimension (5 bits) | hops so far (5 bits) | packet index (30 bits)
//
// The node and the dimension are the link that the packet wants. All packets start in the same
// step, so the one with the fewest hops has been delayed the longest. In sorted order, the packets
// for a link are therefore adjacent and in order of precedence. A conflict does not change while
// its packet waits.
//
// A node's address may have more than 24 bits. The higher ones are dropped, because conflicts are
// compared only within a region: a range of nodes whose highest bits are equal (see [run]).
type conflict uint64

const (
	dimBits   = 5
	hopsShift = MaxDim
	linkShift = hopsShift + dimBits
	nodeShift = linkShift + dimBits
)

// noConflict has a link that no packet wants, because there is no dimension 31.
const noConflict = ^conflict(0)

// hops returns the number of hops that the packet with the given index has made. The index is also
// its source node.
func (p packet) hops(index uint32) int { return bits.OnesCount32(p.at ^ index) }

func (p packet) conflict(index uint32) conflict {
	dim := bits.TrailingZeros32(p.at ^ p.to)
	return conflict(p.at)<<nodeShift | conflict(dim)<<linkShift | conflict(p.hops(index))<<hopsShift | conflict(index)
}

func (c conflict) index() uint32 { return uint32(c) & (1<<hopsShift - 1) }

func (c conflict) sameLink(d conflict) bool { return (c^d)>>linkShift == 0 }

// sortConflicts sorts cs, whose links may differ only in their low linkBits bits. spare is scratch
// space of the same length. The result is one of those two slices.
func sortConflicts(cs, spare []conflict, linkBits int) []conflict {
	if len(cs) > 24 {
		for shift := linkShift; shift < linkShift+linkBits; shift += 8 {
			sortByByte(spare, cs, shift)
			cs, spare = spare, cs
		}
	}
	// An insertion sort finishes the job. After the radix sort it only has to order the packets for
	// the same link, which are few, because a node receives at most one packet by each link.
	for i := 1; i < len(cs); i++ {
		for j := i; j > 0 && cs[j] < cs[j-1]; j-- {
			cs[j], cs[j-1] = cs[j-1], cs[j]
		}
	}
	return cs
}

// sortByByte is one pass of a radix sort. It copies src into dst, stably sorted by the byte that
// starts at bit position shift.
func sortByByte(dst, src []conflict, shift int) {
	var offsets [256]uint32
	shift &= 63 // only spares each shift a range check
	for _, c := range src {
		offsets[byte(c>>shift)]++
	}
	total := uint32(0)
	for digit, n := range &offsets {
		offsets[digit], total = total, total+n
	}
	for _, c := range src {
		offset := &offsets[byte(c>>shift)]
		dst[*offset] = c
		*offset++
	}
}

// resolveConflicts decides which packets move. It merges two sorted lists: arrivals, the conflicts
// of the packets that have just reached a node, and waiting, those of the packets that were there
// already. The first packet for each link wins, and gets its bit set in winners. It returns the
// conflicts of the other packets, sorted, in the memory of losers, which must have capacity for
// both lists.
func resolveConflicts(arrivals, waiting, losers []conflict, winners []uint64) []conflict {
	losers, n := losers[:len(arrivals)+len(waiting)], 0
	previous, i, j := noConflict, 0, 0
	for range losers {
		var c conflict
		if j == len(waiting) || i < len(arrivals) && arrivals[i] < waiting[j] {
			c, i = arrivals[i], i+1
		} else {
			c, j = waiting[j], j+1
		}
		if c.sameLink(previous) {
			losers[n], n = c, n+1
		} else {
			winners[c.index()/64] |= 1 << (c.index() % 64)
		}
		previous = c
	}
	return losers[:n]
}
