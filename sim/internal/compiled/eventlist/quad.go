package eventlist

import "github.com/lockstep/lockstep/internal/kernel/intrinsic"

// A quad holds the keys of the four children of a tree's node, and fills a cache line. Most of its methods use only
// constant indexes, which lets a kernel keep a copy of it in registers.
type quad [4]key

func (q *quad) winner() key { return winner(winner(q[0], q[1]), winner(q[2], q[3])) }

// set stores k at index i. It does nothing if i is 4 or more.
func (q *quad) set(i uint64, k key) {
	if i == 0 {
		q[0] = k
	}
	if i == 1 {
		q[1] = k
	}
	if i == 2 {
		q[2] = k
	}
	if i == 3 {
		q[3] = k
	}
}

// at returns the key at index i, or otherwise if i is 4 or more.
func (q *quad) at(i uint64, otherwise key) key {
	return pick(i == 0, q[0], pick(i == 1, q[1], pick(i == 2, q[2], pick(i == 3, q[3], otherwise))))
}

// replace stores k at index i, which is below 4, and returns the winner of the four keys.
func (q *quad) replace(i uint64, k key) key {
	if intrinsic.OutsideKernel() {
		q[i%4] = k // i^1, i^2 and i^3 are the other three indexes
		return winner(winner(q[(i^2)%4], q[(i^3)%4]), winner(q[(i^1)%4], k))
	}
	first := q.winnerWith(i, k) // before the store, so that the loads need not wait for k
	q[i%4] = k
	return first
}

// winnerWith returns what winner would return after set(i, k), and leaves q unchanged.
func (q *quad) winnerWith(i uint64, k key) key {
	keys := *q
	keys.set(i, k)
	return keys.winner()
}
