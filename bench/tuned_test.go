package bench

import (
	"math"
	"math/rand/v2"
)

// tuned simulates one replication of m, like the function usual, but in the fastest scalar Go that we can write
// for this one model. It has no general event list: the next arrival is a variable, and the
// departures are a few sorted times that move without a branch. The line is a ring buffer.
func tuned(m mmc, replication uint64) (sojourn float64, events int) {
	const idle = math.MaxInt64 // the departure time of a server that has no customer
	var (
		ring       [1 << 10]float64
		head, tail uint
		sum        float64
	)
	// Times are not negative, so their bits order as integers, whose minimum is one instruction.
	departures := make([]int64, m.servers+1)
	for i := range departures {
		departures[i] = idle
	}
	r := rand.New(rand.NewPCG(seed, replication))
	for next := m.gap * r.ExpFloat64(); m.customers > 0; events++ {
		now, departs := math.Float64frombits(uint64(departures[0])), true
		if int64(math.Float64bits(next)) < departures[0] {
			if tail-head == uint(len(ring)) {
				panic("the line is full")
			}
			now, ring[tail%uint(len(ring))] = next, next
			next += m.gap * r.ExpFloat64()
			tail++
			if departures[m.servers-1] != idle {
				continue
			}
			departs = false
		} else {
			m.customers--
		}
		end := int64(idle) // the departure time of the service that starts now, if one does
		if head != tail {
			time := now + r.ExpFloat64()
			sum, end = sum+time-ring[head%uint(len(ring))], int64(math.Float64bits(time))
			head++
		}
		if departs { // remove the first departure, and insert end in order
			low := int64(0)
			for i, after := range departures[1:] {
				departures[i], low = max(low, min(after, end)), after
			}
		} else { // insert end in order
			for i, here := range departures[:m.servers] {
				departures[i], end = min(here, end), max(here, end)
			}
		}
	}
	return sum / float64(head), events
}
