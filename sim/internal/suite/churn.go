package suite

import (
	"math"

	"github.com/lockstep/lockstep/sim"
)

// A churn schedules and cancels at random, and folds the events that it gets into a digest.
// Its choices need no Sim, so a test can make the same ones for a sorted slice.
//
// The list of each replication grows for a while, hovers, and then runs dry.
//
//lockstep:unify
type churn struct {
	events int     // about how many the list grows by at most
	names  int     // the number of ids
	stride int     // between them
	tick   float64 // delays are whole multiples of it

	state, digest uint64
	ran, growth   int
	result        sim.Counter
}

// A change is a call of Cancel, of ScheduleRanked, or of the one and then the other.
type change struct {
	cancels, schedules bool
	delay              float64
	kind               sim.Kind
	id, rank           int
}

// draw is SplitMix64.
func (c *churn) draw() uint64 {
	c.state += 0x9e3779b97f4a7c15
	x := (c.state ^ c.state>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// begin returns the number of changes that Start makes.
func (c *churn) begin(replication int) int {
	c.state = uint64(replication) << 32
	c.growth = int(c.draw()>>40) % c.events
	return 4 + int(c.draw()>>58)
}

// see returns the number of changes that an event makes.
func (c *churn) see(now float64, e sim.Event) int {
	c.digest = (c.digest^math.Float64bits(now))*0x100000001b3 + uint64(e.Kind)<<48 + uint64(e.ID)
	c.digest ^= c.digest >> 29
	x := c.draw()
	switch c.ran++; {
	case c.ran > 3*c.growth+100:
		return int(x >> 63)
	case x&255 == 0: // a burst, which overflows the sorted rows
		return 50
	case c.ran < c.growth:
		return 2 + int(x>>62)
	}
	return int(x >> 62)
}

func (c *churn) next() change {
	x := c.draw()
	next := change{
		cancels: x&3 == 0, schedules: x&7 != 0, delay: float64(x >> 3 & 0xfffff >> (x >> 23 & 1 * 17)),
		// Kinds 1 and 65 share a bit in the index, and kind 0 is cancelled only late.
		kind: sim.Kind(x>>24&1 + x>>25&1*64), id: int(x>>26&0xffff) % c.names * c.stride,
	}
	next.delay = float64(next.delay * c.tick)
	next.cancels = next.cancels && (next.kind&1 == 1 || c.ran > c.growth)
	switch x >> 42 & 15 {
	case 0:
		next.rank = math.MinInt16
	case 1:
		next.rank = math.MaxInt16
	case 2, 3:
		next.rank = int(x>>46&3) - 2
	case 4:
		next.delay = math.Inf(1)
	}
	return next
}

func (c *churn) change(s *sim.Sim, count int) {
	for range count {
		next := c.next()
		if next.cancels {
			s.Cancel(next.kind, next.id)
		}
		if next.schedules {
			s.ScheduleRanked(next.delay, next.kind, next.id, next.rank)
		}
	}
}

func (c *churn) summary() float64 { return float64(c.digest >> 12) }

func (c *churn) Start(s *sim.Sim)               { c.change(s, c.begin(s.Replication())) }
func (c *churn) Handle(s *sim.Sim, e sim.Event) { c.change(s, c.see(s.Now(), e)) }
func (c *churn) Finish(*sim.Sim)                { c.result.Add(c.summary()) }
