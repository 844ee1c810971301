package calendar

import (
	"math"

	"github.com/lockstep/lockstep/internal/queue/adapter"
)

// A calendarQueue is the structure of Brown, "Calendar Queues: A Fast O(1) Priority Queue
// Implementation for the Simulation Event Set Problem". It divides time into days of equal width,
// and has a sorted bucket for each day of a year; day d uses bucket d mod year. (In this file, a
// width is always a day's, and not a number of lanes.) Today is the day at which the search for the
// earliest event starts. An event is in the bucket of its day, or in today's if its day is past. So
// equal times share a bucket, and today never has to go back.
//
// An operation takes O(1) as long as a day has few events. Two departures from Brown keep it to
// O(log n) amortized when no width of day suits the times:
//   - A bucket is a splay tree and not a list, so days that are too wide do little harm.
//   - Operations are grouped into periods of Θ(n), and a period may step through only O(n) days.
//     After that, today jumps to lastDay, where one tree holds every event.
//
// If a period took too much work, the width is estimated again at its end.
type calendarQueue struct {
	pool[bucketLinks]
	buckets     []uint32 // the root of each bucket's tree; only buckets[:year] are in use
	year        int64    // the number of days in a year, a power of two
	daysPerTime float64  // the reciprocal of a day's width; positive and finite
	today       int64
	length      int64

	work      int64 // the number of nodes and buckets visited so far
	workLimit int64 // if work exceeds this in the current period, the width is estimated again
	opsLeft   int64 // the operations left in the current period
	daysLeft  int64 // the days that the current period may still step through
}

// bucketLinks are the subtrees of a node. Of two events with equal times, the one inserted later
// counts as later.
type bucketLinks struct{ earlier, later uint32 }

const (
	shortestYear = 16
	lastDay      = 1 << 62 // days are clamped to the range from -lastDay to lastDay

	// The length and the budgets of a period. With a suitable width, an operation visits fewer than
	// two nodes and buckets, and advances today by half a day.
	opsPerBucket = 2 // a period has this many operations for each bucket
	workPerOp    = 3
	daysPerOp    = 4

	sampleSize = 25 // the maximum number of times from which to estimate the width, as in Brown
	gapsPerDay = 3  // the width of a day, in mean gaps between events
)

func (c *calendarQueue) Grow(capacity int) {
	c.growPool(capacity)
	c.buckets = adapter.Grown(c.buckets, max(capacity, shortestYear))
	if c.year == 0 {
		c.Reset()
	}
}

// Reset sets today to lastDay, so that one tree holds all events until a width has been estimated.
func (c *calendarQueue) Reset() {
	c.resetPool()
	c.length, c.daysPerTime, c.today = 0, 1, lastDay
	c.rebuild(none, shortestYear)
	c.startPeriod()
}

func (c *calendarQueue) Insert(time float64, id uint32) {
	c.insertNode(c.allocate(time, id))
	c.length++
	c.opsLeft--
	if c.length > 2*c.year || c.opsLeft == 0 {
		c.endPeriod()
	}
}

func (c *calendarQueue) Min() (time float64, id uint32) { return c.event(*c.advanceToMin()) }

func (c *calendarQueue) DeleteMin() (time float64, id uint32) {
	bucket := c.advanceToMin()
	first := *bucket
	*bucket = c.nodes[first].links.later
	c.length--
	c.opsLeft--
	if c.sparse() || c.opsLeft == 0 {
		c.endPeriod()
	}
	return c.release(first)
}

// sparse reports whether there are so few events that the year should be halved.
func (c *calendarQueue) sparse() bool { return 2*c.length < c.year && c.year > shortestYear }

// day returns the day of a time. The order of events relies only on this function being monotonic,
// so rounding does no harm.
func (c *calendarQueue) day(time float64) int64 {
	day := time * c.daysPerTime
	if math.Abs(day) < lastDay {
		return int64(day)
	}
	return int64(math.Copysign(lastDay, day))
}

func (c *calendarQueue) bucket(day int64) *uint32 { return &c.buckets[day&(c.year-1)] }

// advanceToMin advances today to the day of the earliest event, and returns that day's bucket with
// the event at its root. If a whole year passes without an event, the loop has seen the first event
// of every bucket. That is Brown's direct search, so today jumps to the earliest day seen. If the
// period runs out of days first, it sets today to lastDay and moves all events into one tree.
func (c *calendarQueue) advanceToMin() *uint32 {
	soonest, yearEnd := int64(lastDay), c.today+c.year
	for {
		if bucket := c.bucket(c.today); *bucket != none {
			if c.nodes[*bucket].links.earlier != none {
				c.splayMin(bucket)
			}
			day := c.day(c.nodes[*bucket].time)
			if day <= c.today {
				return bucket
			}
			soonest = min(soonest, day)
		}
		c.today++
		c.work++
		c.daysLeft--
		if c.daysLeft == 0 {
			c.today = lastDay
			c.rebuild(c.drain(), c.year)
		} else if c.today == yearEnd {
			c.today = soonest
		}
	}
}

// insertNode inserts node n into its bucket, after all events that are not later, and splays it to
// the root.
func (c *calendarQueue) insertNode(n uint32) {
	nodes := c.nodes
	time := nodes[n].time
	bucket := c.bucket(max(c.day(time), c.today))
	earlier, later := &nodes[n].links.earlier, &nodes[n].links.later // where each half of the split tree gets its next subtree
	for at := *bucket; at != none; c.work++ {
		if x := &nodes[at]; x.time <= time {
			if next := x.links.later; next != none && nodes[next].time <= time {
				x.links.later, nodes[next].links.earlier, at = nodes[next].links.earlier, at, next
			}
			*earlier, earlier = at, &nodes[at].links.later
			at = *earlier
		} else {
			if next := x.links.earlier; next != none && nodes[next].time > time {
				x.links.earlier, nodes[next].links.later, at = nodes[next].links.later, at, next
			}
			*later, later = at, &nodes[at].links.earlier
			at = *later
		}
	}
	*earlier, *later, *bucket = none, none, n
}

// splayMin splays the earliest event of a bucket to its root.
func (c *calendarQueue) splayMin(bucket *uint32) {
	nodes, at, hook := c.nodes, *bucket, bucket // hook is the link that gets the next node passed
	for next := nodes[at].links.earlier; next != none; next = nodes[at].links.earlier {
		c.work++
		nodes[at].links.earlier, nodes[next].links.later, at = nodes[next].links.later, at, next
		if nodes[at].links.earlier != none {
			*hook, hook = at, &nodes[at].links.earlier
			at = *hook
		}
	}
	*hook = nodes[at].links.later
	nodes[at].links.later, *bucket = *bucket, at
}

func (c *calendarQueue) startPeriod() {
	c.opsLeft = opsPerBucket * c.year
	c.daysLeft, c.workLimit = daysPerOp*c.opsLeft, c.work+workPerOp*c.opsLeft
}

// endPeriod ends the period, which may be early if the year must change, and starts the next. First
// it rebuilds the calendar, if the year no longer suits the number of events or the period took too
// much work.
func (c *calendarQueue) endPeriod() {
	year := c.year
	if c.length > 2*year {
		year *= 2
	} else if c.sparse() {
		year /= 2
	}
	if year != c.year || c.work > c.workLimit {
		all := c.drain()
		c.estimateWidth(all)
		c.rebuild(all, year)
	}
	c.startPeriod()
}

// drain empties the buckets into one list, linked through later, and returns its head. Equal times
// are in insertion order there.
func (c *calendarQueue) drain() (all uint32) {
	last := uint32(none) // node none serves as the list's head
	for day := range c.year {
		for bucket := c.bucket(day); *bucket != none; *bucket = c.nodes[last].links.later {
			c.splayMin(bucket)
			c.nodes[last].links.later, last = *bucket, *bucket
		}
	}
	c.nodes[last].links.later = none
	c.work += c.year + c.length
	return c.nodes[none].links.later
}

// rebuild sets the length of the year, and inserts the nodes of the list all, which drain has
// returned, into the empty buckets.
func (c *calendarQueue) rebuild(all uint32, year int64) {
	c.year = year
	for day := range year {
		c.buckets[day] = none
	}
	for all != none {
		next := c.nodes[all].links.later
		c.insertNode(all)
		all = next
	}
	c.work += year + c.length
}

// estimateWidth sets the width of a day from the earliest distinct finite times in the list all, if
// there are at least two, and makes today the day of the earliest. The mean gap of all events caps
// the estimate. Otherwise widely spaced early events, or many ties, would make days too full.
func (c *calendarQueue) estimateWidth(all uint32) {
	var sample [sampleSize + 1]float64 // sorted; the extra element receives the time that is pushed out
	count, finiteEvents, latest := 0, 0.0, math.Inf(-1)
	for n := all; n != none; n = c.nodes[n].links.later {
		time, i := c.nodes[n].time, count
		if math.IsInf(time, 0) {
			continue
		}
		finiteEvents, latest = finiteEvents+1, max(latest, time)
		for i > 0 && sample[i-1] > time {
			i--
		}
		c.work += int64(1 + count - i)
		if i > 0 && sample[i-1] == time {
			continue
		}
		for j := count; j > i; j-- {
			sample[j] = sample[j-1]
		}
		sample[i], count = time, min(count+1, sampleSize)
	}
	if count > 1 {
		gap := min(trimmedMeanGap(sample[:count]), (latest-sample[0])/finiteEvents)
		c.daysPerTime = min(max(1/(gapsPerDay*gap), math.SmallestNonzeroFloat64), math.MaxFloat64)
	}
	c.today = c.day(sample[0])
}

// trimmedMeanGap returns the mean gap between ascending times, leaving out the gaps that are over
// twice the mean of all gaps. It may overflow to +Inf.
func trimmedMeanGap(times []float64) float64 {
	limit := 2 * (times[len(times)-1] - times[0]) / float64(len(times)-1)
	sum, count := 0.0, 0.0
	for i := range len(times) - 1 {
		if gap := times[i+1] - times[i]; gap <= limit {
			sum, count = sum+gap, count+1
		}
	}
	return sum / count
}
