package engine

import (
	"math"

	"github.com/lockstep/lockstep/sim"
)

// A dayInterval is a part of the day in which a class has one pace, or a station has one number of
// servers. Periods with a pace of 0 have no dayInterval.
//
// A gap between arrivals is an amount of progress, which passes at the current pace: at a pace of 2, a
// gap of 10 takes 5 units of time.
type dayInterval struct {
	start, end float64
	value      float64 // the pace, or the number of servers
	before     float64 // for a pace: the progress made in the day's earlier intervals
}

// timeOf returns the simulated time at an offset into the day with the given number. Shifts and
// arrivals both use it, so they agree to the bit on where a period ends.
func (m *model[S, F, C]) timeOf(day, offset float64) float64 {
	if offset == m.day { // m.day is the length of a day
		day, offset = day+1, 0
	}
	return float64(day*m.day) + offset
}

// pacedArrivalTime advances a class's progress by gap, and returns the time at which that progress is
// reached. A gap that ends exactly at the end of an interval ends at the start of the next one
// instead, so no arrival falls in a period of pace 0. The class must have a positive pace at some
// time of the day; the others are not open.
func (m *model[S, F, C]) pacedArrivalTime(c *class, gap float64) float64 {
	c.progress += gap
	if c.progress >= c.dailyProgress {
		days := math.Floor(c.progress / c.dailyProgress)
		c.days, c.progress = c.days+days, atLeastZero(c.progress-float64(days*c.dailyProgress))
	}
	i := c.pace.first // a binary search for the interval that contains c.progress
	for n := uint(c.pace.end - i); n > 1; n -= n >> 1 {
		if middle := i + int(n>>1); m.dayIntervals[middle].before <= c.progress {
			i = middle
		}
	}
	p := &m.dayIntervals[i]
	time := m.timeOf(c.days, p.start+(c.progress-p.before)/p.value)
	if end := m.timeOf(c.days, p.end); !(time < end) { // through rounding, or after an infinite gap
		time = math.Float64frombits(math.Float64bits(end) - 1) // the last float before end
	}
	return time
}

// changeShift gives a station the servers of its next shift, and schedules the change after that.
func (m *model[S, F, C]) changeShift(s *sim.Sim, at int) {
	st := &m.stations[at]
	p := &m.dayIntervals[st.shift]
	st.setServers(p.value)
	st.staff.Set(s, p.value)
	s.ScheduleRankedAt(max(m.timeOf(st.days, p.end), s.Now()), shift, at, shiftRank)
	st.shift++
	if st.shift == st.shifts.end {
		st.shift, st.days = st.shifts.first, st.days+1
	}
}

func (st *station) setServers(servers float64) {
	st.onShift, st.servers = servers, servers
	if st.discipline == ProcessorSharing {
		st.servers = math.Inf(1)
	}
}
