package shared

// Balancing says when the lists of a [BCPQ] are evened out. It has no bearing on the order of the items.
type Balancing int

const (
	// Automatic has a call balance the queue before it returns, if it leaves a list empty, or half
	// as long again as the last balancing made it. A difference of 16 items is let pass.
	Automatic Balancing = iota
	// OnRequest leaves it to [BCPQ.Balance]. Until that is called, all items are in one list.
	OnRequest
)

// slack is the unevenness that is not worth a balancing.
const slack = 16

// keepEven is told the length in which a call has left a list. A balancing moves each item
// at most once over each border, and calls in proportion to the share must pass before the next.
func (q *BCPQ[T]) keepEven(length int) {
	if !q.automatic {
		return
	}
	share := int(q.share.Load())
	if (length > share+share/2+slack || length == 0 && share >= slack) && q.balancing.TryLock() {
		defer q.balancing.Unlock()
		q.balance()
	}
}

// Balance evens out the lists, by moving items between neighbours. Other calls go on
// meanwhile. If there are none, the lengths end up at most one apart.
func (q *BCPQ[T]) Balance() {
	q.balancing.Lock()
	defer q.balancing.Unlock()
	q.balance()
}

func (q *BCPQ[T]) balance() {
	// The prefix sum of what the lists lack is the flow: what each must get from its right.
	var flow [MaxWorkers]int
	lists, total := len(q.lists), 0
	for i := range lists {
		total += q.lists[i].length()
		flow[i] = -total
	}
	for i := range lists {
		flow[i] += (i+1)*(total/lists) + min(i+1, total%lists)
	}
	q.share.Store(int64(total / lists))

	// A list may have to get its items before it can pass them on, so the even and the odd borders take
	// turns. Deletions may have taken the items, so it ends when a round moves none.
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

// move takes up to n items from list i+1 to list i, or up to -n the other way. It returns
// how many, with the sign of n.
func (q *BCPQ[T]) move(i, n int) int {
	low, high := &q.lists[i], &q.lists[i+1]
	low.Lock()
	defer low.Unlock()
	high.Lock()
	defer high.Unlock()
	if n = max(-low.len, min(n, high.len)); n == 0 {
		return 0
	}
	q.filled.Or(3 << i) // no deletion may pass either list while items are on their way
	for range n {
		low.pushBack(high.popFront())
	}
	for range -n {
		high.pushFront(low.popBack())
	}
	if high.len == 0 {
		q.setFloor(i+1, q.floor(i+2))
		q.filled.And(^(2 << i))
	} else {
		q.setFloor(i+1, high.at(0).Priority)
	}
	if low.len == 0 {
		q.filled.And(^(1 << i))
	}
	return n
}
