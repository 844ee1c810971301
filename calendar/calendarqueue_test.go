package calendar

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
)

func TestCalendarQueueInvariant(t *testing.T) {
	checkInvariant(t, func(q *calendarQueue, length int) error {
		c, err := newNodeTracker(&q.pool, length)
		if err != nil {
			return err
		}
		if n := int64(length); q.length != n || q.year&(q.year-1) != 0 || n > 2*q.year || q.year > max(2*n, shortestYear) {
			return fmt.Errorf("the length is %d, and a year has %d days", q.length, q.year)
		}
		if !(q.daysPerTime > 0) || math.IsInf(q.daysPerTime, 0) {
			return fmt.Errorf("a unit of time has %v days", q.daysPerTime)
		}
		for i, root := range q.buckets[:q.year] {
			if err := checkBucket(c, q, int64(i), root, math.Inf(-1), math.Inf(1)); err != nil {
				return fmt.Errorf("bucket %d: %w", i, err)
			}
		}
		return c.complete()
	})
}

// checkBucket checks the subtree at node n, whose times must be from low to high.
func checkBucket(c nodeTracker, q *calendarQueue, bucket int64, n uint32, low, high float64) error {
	if n == none {
		return nil
	}
	if err := c.visit(n); err != nil {
		return err
	}
	x := q.nodes[n]
	if x.time < low || x.time > high {
		return fmt.Errorf("time %v is among those from %v to %v", x.time, low, high)
	}
	if day := q.day(x.time); (max(day, q.today)-bucket)%q.year != 0 {
		return fmt.Errorf("time %v is on day %d, and today is %d", x.time, day, q.today)
	}
	if err := checkBucket(c, q, bucket, x.links.earlier, low, x.time); err != nil {
		return err
	}
	return checkBucket(c, q, bucket, x.links.later, x.time, high)
}

type meteredCalendar struct{ calendarQueue }

func (m *meteredCalendar) steps() int64 { return m.work }

func newMeteredCalendar() meteredQueue { return new(meteredCalendar) }

// Most of the steps allowed here go to doubling the year while the queue fills.
func TestCalendarQueueTakesFewSteps(t *testing.T) {
	checkSteps(t, usualWorkloads, newMeteredCalendar, func(float64) float64 { return 20 })
}

func TestCalendarQueueTakesLogNSteps(t *testing.T) {
	checkSteps(t, hardWorkloads, newMeteredCalendar, func(n float64) float64 { return 2.5 * math.Log2(n) })
}

func TestCalendarQueueTakesLongBursts(t *testing.T) {
	n := 200_000
	if testing.Short() {
		n = 5000
	}
	interleavedBursts.check(t, newMeteredCalendar(), n, 25)
}

// A single splay tree would pass the tests above. To pass this one, the width must follow the
// times.
func TestCalendarQueueFindsTheWidthAgain(t *testing.T) {
	const n = 1000
	q := newMeteredCalendar()
	d := newTrial(t, q, n, 25)
	d.fill(n, (*rand.Rand).ExpFloat64)
	// The length stays the same, so no resize triggers a new estimate.
	for _, scale := range []float64{1e6, 1e300, 1e298} {
		increment := func(r *rand.Rand) float64 { return scale * r.Float64() }
		d.hold(4*n, increment)
		before := q.steps()
		d.hold(n, increment)
		if perOp := float64(q.steps()-before) / (2 * n); perOp > 3 {
			t.Errorf("at a scale of %g, an operation takes %.1f steps, want at most 3", scale, perOp)
		}
	}
}

func TestCalendarQueueWidth(t *testing.T) {
	const n = 2*shortestYear + 1 // the last insertion doubles the year
	for _, c := range []struct {
		name        string
		time        func(i float64) float64
		daysPerTime float64
	}{
		{"three gaps", func(i float64) float64 { return i + 1000*math.Floor(i/30) }, 1.0 / 3},
		{"not an outlying gap", func(i float64) float64 { return i + 1000*math.Floor(i/20) }, 1.0 / 3},
		{"not the gaps of ties", func(i float64) float64 { return math.Floor(i/2) + 1000*math.Floor(i/30) }, 1.0 / 3},
		{"not the gap from -Inf", func(i float64) float64 {
			if i == 0 {
				return math.Inf(-1)
			}
			return i + 1000*math.Floor(i/20)
		}, 1.0 / 3},
		{"at most the mean of all", func(i float64) float64 { return n * math.Mod(i, 2) }, 1.0 / 3},
		{"the widest", func(i float64) float64 { return math.Copysign(math.MaxFloat64, i-5) }, math.SmallestNonzeroFloat64},
		{"the narrowest", func(i float64) float64 { return i * math.SmallestNonzeroFloat64 }, math.MaxFloat64},
	} {
		var q calendarQueue
		q.Grow(n)
		for i := range n {
			q.Insert(c.time(float64(i)), 0)
		}
		if q.daysPerTime != c.daysPerTime {
			t.Errorf("%s: a unit of time has %v days, want %v", c.name, q.daysPerTime, c.daysPerTime)
		}
	}
}

// Rotating the earliest event up one step at a time would keep the order of events, but not the
// amortized bound.
func TestCalendarQueueHalvesThePathToTheFirst(t *testing.T) {
	const n = 2 * shortestYear // too few for a resize, so they make one path
	var q calendarQueue
	q.Grow(n)
	for i := range n - 1 {
		q.Insert(float64(i), 0)
	}
	var height func(n uint32) int
	height = func(n uint32) int {
		if n == none {
			return 0
		}
		return 1 + max(height(q.nodes[n].links.earlier), height(q.nodes[n].links.later))
	}
	before := height(*q.bucket(q.today))
	if after := height(*q.advanceToMin()); before != n-1 || after > n/2+1 {
		t.Errorf("the height goes from %d to %d, want from %d to at most %d", before, after, n-1, n/2+1)
	}
}
