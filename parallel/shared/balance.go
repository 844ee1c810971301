package shared

// Balancing says when the lists of a [BCPQ] are evened out. It does not affect the order of the
// items.
type Balancing int

const (
	// Automatic makes a call balance the queue before it returns, if the call leaves a list empty,
	// or 50% longer than the last balancing made it. A difference of up to 16 items is tolerated.
	// The call skips the balancing if another is under way.
	Automatic Balancing = iota
	// OnRequest balances only in [BCPQ.Balance]. Until that is called, all items are in one list.
	OnRequest
)

// slack is the difference in length, in items, that is not worth a balancing.
const slack = 16

// balanceIfNeeded implements [Automatic]. Its argument is the length of the list that a call has
// just changed. The cost is amortized: a balancing moves each item at most once over each border
// between lists, and the number of calls before the next balancing is proportional to targetLen.
func (q *BCPQ[T]) balanceIfNeeded(length int) {
	if !q.automatic {
		return
	}
	target := int(q.targetLen.Load())
	if (length > target+target/2+slack || length == 0 && target >= slack) && q.balanceLock.TryLock() {
		defer q.balanceLock.Unlock()
		q.balance()
	}
}

// Balance evens out the lists, by moving items between neighbours. Other calls may run meanwhile.
// If none does, the lengths end up at most one apart.
func (q *BCPQ[T]) Balance() {
	q.balanceLock.Lock()
	defer q.balanceLock.Unlock()
	q.balance()
}

// balance implements Balance. The caller holds q.balanceLock.
func (q *BCPQ[T]) balance() {
	// flow[i] is the number of items that must move from list i+1 to list i, or the other way if it
	// is negative. It is the prefix sum of the items that the lists lack.
	var flow [MaxWorkers]int
	lists, total := len(q.lists), 0
	for i := range lists {
		total += q.lists[i].lockedLen()
		flow[i] = -total
	}
	for i := range lists {
		flow[i] += (i+1)*(total/lists) + min(i+1, total%lists)
	}
	q.targetLen.Store(int64(total / lists))

	// A list may have to receive its items before it can pass them on, so the even and the odd
	// borders take turns. Concurrent deletions may take the items away, so the loop ends when a
	// round moves none.
	for moving := true; moving; {
		moving = false
		for turn := range 2 {
			for i := turn; i < lists-1; i += 2 {
				if flow[i] != 0 {
					moved := q.move(i, flow[i])
					flow[i] -= moved
					moving = moving || moved != 0
				}
			}
		}
	}
}

// move moves up to n items from list i+1 to list i, or up to -n the other way. It returns the
// number moved, with the sign of n. It locks both lists, and updates their bits in nonEmpty and the
// bound between them.
func (q *BCPQ[T]) move(i, n int) int {
	low, high := &q.lists[i], &q.lists[i+1]
	low.Lock()
	defer low.Unlock()
	high.Lock()
	defer high.Unlock()
	n = max(-low.len, min(n, high.len))
	if n == 0 {
		return 0
	}
	q.nonEmpty.Or(3 << i) // so that no deletion skips either list while items are moving
	for range n {         // only one of the two loops runs, according to the sign of n
		low.pushBack(high.popFront())
	}
	for range -n {
		high.pushFront(low.popBack())
	}
	if high.len == 0 {
		q.setLowerBound(i+1, q.lowerBound(i+2))
		q.nonEmpty.And(^(2 << i))
	} else {
		q.setLowerBound(i+1, high.at(0).Priority)
	}
	if low.len == 0 {
		q.nonEmpty.And(^(1 << i))
	}
	return n
}
