package suite

import (
	"math"

	"github.com/lockstep/lockstep/sim"
)

// An eventChurn model schedules and cancels at random, and folds the events that it handles into a digest.
// Its choices need no Sim, so a test can apply the same ones to a sorted slice.
//
// The event list of each replication grows for a while, keeps about the same length, and then empties.
//
//lockstep:unify
type eventChurn struct {
	events int     // the upper limit of the field growth
	ids    int     // the number of distinct ids
	stride int     // the difference between consecutive ids
	tick   float64 // delays are whole multiples of it

	state  uint64 // of the random number generator
	digest uint64
	ran    int // the number of events handled
	growth int // the number of events during which the list grows
	result sim.Counter
}

// A change is a call of Cancel, of ScheduleRanked, of both in that order, or of neither.
type change struct {
	cancels, schedules bool
	delay              float64
	kind               sim.Kind
	id, rank           int
}

// draw returns the next number of a SplitMix64 generator.
func (c *eventChurn) draw() uint64 {
	c.state += 0x9e3779b97f4a7c15
	x := (c.state ^ c.state>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// begin seeds the generator for a replication, and returns the number of changes that Start makes.
func (c *eventChurn) begin(replication int) int {
	c.state = uint64(replication) << 32
	c.growth = int(c.draw()>>40) % c.events
	return 4 + int(c.draw()>>58)
}

// record counts an event and adds it to the digest. It draws and returns the number of changes that
// the event's handler makes.
func (c *eventChurn) record(now float64, e sim.Event) int {
	c.digest = (c.digest^math.Float64bits(now))*0x100000001b3 + uint64(e.Kind)<<48 + uint64(e.ID)
	c.digest ^= c.digest >> 29
	x := c.draw()
	c.ran++
	switch {
	case c.ran > 3*c.growth+100:
		return int(x >> 63)
	case x&255 == 0: // a burst, which overflows the sorted array of the event list
		return 50
	case c.ran < c.growth:
		return 2 + int(x>>62)
	}
	return int(x >> 62)
}

// next returns a random change. Each of its fields comes from its own bits of one random number.
func (c *eventChurn) next() change {
	x := c.draw()
	next := change{
		cancels: x&3 == 0, schedules: x&7 != 0, delay: float64(x >> 3 & 0xfffff >> (x >> 23 & 1 * 17)),
		// The kind is 0, 1, 64 or 65. Kinds 1 and 65 share a bit in the event list's index of cancelled kinds.
		// The even kinds are cancelled only after the list has stopped growing.
		kind: sim.Kind(x>>24&1 + x>>25&1*64), id: int(x>>26&0xffff) % c.ids * c.stride,
	}
	next.delay = float64(next.delay * c.tick) // the conversion prevents fusing with the addition of the clock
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

// apply makes count random changes to the event list.
func (c *eventChurn) apply(s *sim.Sim, count int) {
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

// summary returns as much of the digest as a float64 holds exactly.
func (c *eventChurn) summary() float64 { return float64(c.digest >> 12) }

func (c *eventChurn) Start(s *sim.Sim)               { c.apply(s, c.begin(s.Replication())) }
func (c *eventChurn) Handle(s *sim.Sim, e sim.Event) { c.apply(s, c.record(s.Now(), e)) }
func (c *eventChurn) Finish(*sim.Sim)                { c.result.Add(c.summary()) }
