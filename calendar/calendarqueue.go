package calendar

import (
	"math"

	"github.com/lockstep/lockstep/internal/queue/linked"
)

// A calendarQueue cuts time into days, and has a sorted bucket for each day of a
// year, after Brown, "Calendar Queues: A Fast O(1) Priority Queue Implementation for
// the Simulation Event Set Problem". An event is in the bucket of its day, or in
// today's if that day is past. So equal times share a bucket, and today never goes back.
//
// An operation takes O(1) while a day has a few events. Two departures from Brown
// keep it to O(log n) amortized when no width of day suits the times:
//   - A bucket is a splay tree, not a list, so days cannot be too wide.
//   - Operations are counted in terms of Θ(n), and a term may pass only O(n) days.
//     After that it goes on from the last day of all, where one tree has every event.
//
// A term that took much work ends by measuring the width again.
type calendarQueue struct {
	pool[halves]
	buckets []uint32 // the first year of them are in use
	year    int64    // in days, a power of two
	perDay  float64  // 1 over the width of a day; positive and finite
	today   int64
	length  int64

	work      int64 // nodes and buckets visited
	workLimit int64 // what work may reach in this term, if the width is to stay
	opsLeft   int64 // in this term
	daysLeft  int64 // that this term may yet pass
}

// halves are the subtrees of a node. Of equal times, the later to arrive is the later.
type halves struct{ earlier, later uint32 }

const (
	shortestYear = 16
	lastDay      = 1 << 62 // has all the times beyond it too, as -lastDay does

	// A width that suits takes under two steps and half a day for an operation.
	opsPerBucket = 2 // in a term
	workPerOp    = 3
	daysPerOp    = 4

	sampleSize = 25 // Brown's most
	gapsPerDay = 3
)

func (c *calendarQueue) Grow(capacity int) {
	c.grow(capacity)
	c.buckets = linked.Grown(c.buckets, max(capacity, shortestYear))
	if c.year == 0 {
		c.Reset()
	}
}

// Reset starts on the last day, as no width is known yet.
func (c *calendarQueue) Reset() {
	c.reset()
	c.length, c.perDay, c.today = 0, 1, lastDay
	c.refile(none, shortestYear)
	c.startTerm()
}

func (c *calendarQueue) Insert(time float64, id uint32) {
	c.file(c.take(time, id))
	c.length++
	c.opsLeft--
	if c.length > 2*c.year || c.opsLeft == 0 {
		c.endTerm()
	}
}

func (c *calendarQueue) Min() (time float64, id uint32) { return c.event(*c.front()) }

func (c *calendarQueue) DeleteMin() (time float64, id uint32) {
	bucket := c.front()
	first := *bucket
	*bucket = c.nodes[first].to.later
	c.length--
	c.opsLeft--
	if c.sparse() || c.opsLeft == 0 {
		c.endTerm()
	}
	return c.release(first)
}

func (c *calendarQueue) sparse() bool { return 2*c.length < c.year && c.year > shortestYear }

// day never falls as time rises, and order depends on nothing else about it.
func (c *calendarQueue) day(time float64) int64 {
	day := time * c.perDay
	if math.Abs(day) < lastDay {
		return int64(day)
	}
	return int64(math.Copysign(lastDay, day))
}

func (c *calendarQueue) bucket(day int64) *uint32 { return &c.buckets[day&(c.year-1)] }

// front moves on to the day of the earliest event, and returns its bucket with that
// event at the root. A year without one has seen the first of every bucket, and so
// has made Brown's direct search on the way.
func (c *calendarQueue) front() *uint32 {
	soonest, yearEnd := int64(lastDay), c.today+c.year
	for {
		if bucket := c.bucket(c.today); *bucket != none {
			if c.nodes[*bucket].to.earlier != none {
				c.raiseFirst(bucket)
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
			c.refile(c.unfile(), c.year)
		} else if c.today == yearEnd {
			c.today = soonest
		}
	}
}

// file splays a node to the root of its bucket, behind all that are not later.
func (c *calendarQueue) file(n uint32) {
	nodes := c.nodes
	time := nodes[n].time
	bucket := c.bucket(max(c.day(time), c.today))
	earlier, later := &nodes[n].to.earlier, &nodes[n].to.later // where the next piece of each side goes
	for at := *bucket; at != none; c.work++ {
		if x := &nodes[at]; x.time <= time {
			if next := x.to.later; next != none && nodes[next].time <= time {
				x.to.later, nodes[next].to.earlier, at = nodes[next].to.earlier, at, next
			}
			*earlier, earlier = at, &nodes[at].to.later
			at = *earlier
		} else {
			if next := x.to.earlier; next != none && nodes[next].time > time {
				x.to.earlier, nodes[next].to.later, at = nodes[next].to.later, at, next
			}
			*later, later = at, &nodes[at].to.earlier
			at = *later
		}
	}
	*earlier, *later, *bucket = none, none, n
}

// raiseFirst splays the earliest event of a bucket to its root.
func (c *calendarQueue) raiseFirst(bucket *uint32) {
	nodes, at, hook := c.nodes, *bucket, bucket
	for next := nodes[at].to.earlier; next != none; next = nodes[at].to.earlier {
		c.work++
		nodes[at].to.earlier, nodes[next].to.later, at = nodes[next].to.later, at, next
		if nodes[at].to.earlier != none {
			*hook, hook = at, &nodes[at].to.earlier
			at = *hook
		}
	}
	*hook = nodes[at].to.later
	nodes[at].to.later, *bucket = *bucket, at
}

func (c *calendarQueue) startTerm() {
	c.opsLeft = opsPerBucket * c.year
	c.daysLeft, c.workLimit = daysPerOp*c.opsLeft, c.work+workPerOp*c.opsLeft
}

// endTerm makes a new calendar, if the year does not suit the length or the width
// does not suit the times.
func (c *calendarQueue) endTerm() {
	year := c.year
	if c.length > 2*year {
		year *= 2
	} else if c.sparse() {
		year /= 2
	}
	if year != c.year || c.work > c.workLimit {
		all := c.unfile()
		c.calibrate(all)
		c.refile(all, year)
	}
	c.startTerm()
}

// unfile takes the buckets apart into one list, linked by later, that has equal
// times in order.
func (c *calendarQueue) unfile() (all uint32) {
	last := uint32(none)
	for day := range c.year {
		for bucket := c.bucket(day); *bucket != none; *bucket = c.nodes[last].to.later {
			c.raiseFirst(bucket)
			c.nodes[last].to.later, last = *bucket, *bucket
		}
	}
	c.nodes[last].to.later = none
	c.work += c.year + c.length
	return c.nodes[none].to.later
}

// refile puts such a list into the empty buckets of a new year.
func (c *calendarQueue) refile(all uint32, year int64) {
	c.year = year
	for day := range year {
		c.buckets[day] = none
	}
	for all != none {
		next := c.nodes[all].to.later
		c.file(all)
		all = next
	}
	c.work += year + c.length
}

// calibrate takes the width from the earliest distinct finite times in a list, if
// there are two, and makes today the day of the first. The mean gap of all caps it,
// lest a thin front or many ties crowd the days.
func (c *calendarQueue) calibrate(all uint32) {
	var sample [sampleSize + 1]float64 // in order; the extra place takes what falls off
	count, finite, latest := 0, 0.0, math.Inf(-1)
	for n := all; n != none; n = c.nodes[n].to.later {
		time, i := c.nodes[n].time, count
		if math.IsInf(time, 0) {
			continue
		}
		finite, latest = finite+1, max(latest, time)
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
		gap := min(usualGap(sample[:count]), (latest-sample[0])/finite)
		c.perDay = min(max(1/(gapsPerDay*gap), math.SmallestNonzeroFloat64), math.MaxFloat64)
	}
	c.today = c.day(sample[0])
}

// usualGap returns the mean gap between rising times, leaving out the gaps of over
// twice the mean of all. It may overflow to +Inf.
func usualGap(times []float64) float64 {
	limit := 2 * (times[len(times)-1] - times[0]) / float64(len(times)-1)
	sum, count := 0.0, 0.0
	for i := range len(times) - 1 {
		if gap := times[i+1] - times[i]; gap <= limit {
			sum, count = sum+gap, count+1
		}
	}
	return sum / count
}
