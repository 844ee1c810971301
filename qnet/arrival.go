package qnet

import (
	"fmt"
	"math"

	"github.com/lockstep/lockstep/internal/intrinsic"
	"github.com/lockstep/lockstep/sim"
)

// A class's stream gives the first gap, and then for each arrival its route, the next
// gap and the size of its batch, and the routes of the rest of that batch.

// open schedules the first arrival of a class, or its population.
func (m *model) open(s *sim.Sim, class int) {
	switch src := &m.sources[class]; {
	case src.population > 0:
		s.ScheduleRanked(0, follow, idOf(src.population, class), moveRank(class))
	case src.pace.end == 0:
		s.ScheduleRanked(positive(m.arrivals[class].random.Draw(src.gap)), arrive, class, moveRank(class)+1)
	case src.total > 0:
		s.ScheduleRankedAt(m.afterPaced(s, class, positive(m.arrivals[class].random.Draw(src.gap))), arrive, class, moveRank(class)+1)
	}
}

// arrive schedules the next arrival of a class, and returns what this one does.
func (m *model) arrive(s *sim.Sim, class int) task {
	src, r := &m.sources[class], m.arrivals[class].random
	enter, special := src.enter, src.special
	w := m.pick(enter, &r)
	gap := positive(r.Draw(src.gap))
	m.arrivals[class].random = r

	next, size := s.Now()+gap, 1
	if intrinsic.Seldom(special) {
		if src.pace.end > 0 {
			next = m.afterPaced(s, class, gap)
		}
		if src.batched {
			size = m.drawBatch(s, class)
		}
	}
	s.ScheduleRankedAt(next, arrive, class, moveRank(class)+1)
	if size == 0 {
		return task{kind: none}
	}
	t := task{move, m.create(s, class), int(w)}
	if w < 0 {
		t.kind, t.index = choose, int(firstFork-w)
	}
	return t
}

// drawBatch returns the size of a batch, and schedules all of it but the first.
func (m *model) drawBatch(s *sim.Sim, class int) int {
	size := math.Floor(positive(m.arrivals[class].random.Draw(m.sources[class].batch)) + 0.5)
	if size > MaxCount {
		panic(fmt.Sprintf("a batch has %v customers; keep batches to at most %d", size, MaxCount))
	}
	if size > 1 {
		s.ScheduleRanked(0, follow, idOf(int(size)-1, class), moveRank(class))
	}
	return int(size)
}

// enter brings in the next of a batch or population, or one of a closed class again.
func (m *model) enter(s *sim.Sim, t task) task {
	id, class := t.customer, t.index
	if t.kind == follow {
		if left := t.customer - 1; left > 0 {
			s.ScheduleRanked(0, follow, idOf(left, class), moveRank(class))
		}
		id = m.create(s, class)
	}
	c := &m.customers[id]
	c.born = s.Now()
	flow := m.flowOf(m.pick(m.sources[class].enter, &m.arrivals[class].random))
	if st := &m.stations[m.flows[flow].station]; m.classes[class].closed && st.full() {
		c.at, c.onward = outside, way(flow)
		m.linkBefore(st.held, id)
		return task{kind: none}
	}
	return task{move, id, flow}
}
