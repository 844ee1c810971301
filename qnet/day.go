package qnet

import (
	"math"

	"github.com/lockstep/lockstep/sim"
)

// A spell is a part of the day with one pace, which is not 0, or one number of servers.
type spell struct {
	start, end float64
	value      float64
	before     float64 // how much of a gap passes in the day's earlier spells
}

// timeOf returns the time that lies so far into a day. Shifts and arrivals both ask
// it, so they agree to the bit on where a period ends.
func (m *model) timeOf(day, offset float64) float64 {
	if offset == m.day {
		day, offset = day+1, 0
	}
	return float64(day*m.day) + offset
}

// afterPaced returns the time at which a class's next gap has passed. A gap that ends
// with a spell ends at the start of the next, so none ends in a pause.
func (m *model) afterPaced(class int, gap float64) float64 {
	src, c := &m.sources[class], &m.classes[class]
	if c.progress += gap; c.progress >= src.total {
		days := math.Floor(c.progress / src.total)
		c.days, c.progress = c.days+days, positive(c.progress-float64(days*src.total))
	}
	i := src.pace.first
	for n := uint(src.pace.end - i); n > 1; n -= n >> 1 {
		if middle := i + int(n>>1); m.spells[middle].before <= c.progress {
			i = middle
		}
	}
	p := &m.spells[i]
	time := m.timeOf(c.days, p.start+(c.progress-p.before)/p.value)
	if end := m.timeOf(c.days, p.end); !(time < end) { // by rounding, or after an endless gap
		time = math.Float64frombits(math.Float64bits(end) - 1)
	}
	return time
}

// changeShift gives a station its next number of servers.
func (m *model) changeShift(s *sim.Sim, at int) {
	st := &m.stations[at]
	p := &m.spells[st.shift]
	st.servers = p.value
	st.staff.Set(s, p.value)
	s.ScheduleRankedAt(max(m.timeOf(st.days, p.end), s.Now()), shift, at, shiftRank)
	if st.shift++; st.shift == st.shifts.end {
		st.shift, st.days = st.shifts.first, st.days+1
	}
}
