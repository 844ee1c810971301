package engine

import (
	"math"

	"github.com/lockstep/lockstep/sim"
)

// averages are a station's averages over time since the end of the warm-up. The field time is the length of that
// span, occupied is the mean number of customers who hold a server, working is the mean number of servers in use,
// and staff is the mean number on shift or in overtime.
type averages struct{ time, queue, occupied, working, blocked, staff, throughput float64 }

func (st *station) averages(s *sim.Sim) averages {
	time := s.Measured()
	a := averages{time: time, queue: st.waiting.Mean(s), occupied: st.busy.Mean(s), blocked: st.blocked.Mean(s), staff: st.onShift}
	a.working, a.throughput = atLeastZero(a.occupied-a.blocked), ratio(st.completions(), time)
	if st.discipline == ProcessorSharing {
		a.working = st.sharing.working.Mean(s)
	}
	if st.maxServers == Infinite {
		a.staff = 0 // so that the utilization is missing
	} else if st.shifts.end > 0 {
		a.staff = st.staff.Mean(s) + st.overtime.Mean(s)
	}
	return a
}

func (st *station) completions() float64 {
	return float64(st.waits.Tally().Count()) + st.completionsNotInWaits.Total()
}

func (c *class) throughput(s *sim.Sim) float64 {
	return ratio(c.left.count.Total()+c.uncounted.Total(), s.Measured())
}

// ratio returns a/b, or NaN, which stands for a missing value, if b is 0.
func ratio(a, b float64) float64 {
	if b == 0 {
		return math.NaN()
	}
	return a / b
}
