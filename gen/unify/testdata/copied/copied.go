// Package copied is the input for the warnings of package copycheck. Nothing in it is marked. Each
// line that must get a warning has a comment that starts with "want".
package copied

import (
	"context"
	"fmt"
	"slices"

	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

type station struct {
	work  random.Stream
	wait  sim.Tally
	sizes sim.Histogram
	desk  sim.Resource[int]
	busy  int
	rate  float64
	log   []int
}

func (st *station) serve()          { st.wait.Add(st.work.Exponential(1)) }
func (st *station) rename()         { st.log[0] = 1 }
func (st station) idle() bool       { return st.busy == 0 }
func (st *station) saveIn(m *Model) { m.stations[0] = *st }

type Model struct {
	stations []station
	pair     [2]station
	byName   map[string]station
	pointers []*station
	dice     random.Stream
	sales    sim.Counter
	level    sim.Level
	line     sim.Line[int]
	ranked   sim.PriorityLine[int]
	pool     sim.Pool[int]
}

func (*Model) Start(*sim.Sim)             {}
func (*Model) Handle(*sim.Sim, sim.Event) {}

func (m *Model) at(i int) station { return m.stations[i] }

func (m *Model) loops(s *sim.Sim) (sum float64) {
	for _, v := range m.stations { // want changes v.work, and the copy is then dropped, so the same numbers are drawn again; write for i := range m.stations, and then v := &m.stations[i]
		sum += v.work.Exponential(1)
	}
	for _, v := range m.pair { // want its observations vanish
		v.sizes.Add(1)
	}
	for _, v := range m.stations { // want changes v.work
		if v.serve(); v.idle() && v.wait.Count() > 3 {
			sum++
		}
	}
	for _, v := range m.stations { // want the resource stays as it was
		v.desk.Release(s)
	}
	for _, v := range m.stations { // want changes v.busy, and the copy is then dropped, so the change is lost
		v.busy++
	}
	for i, v := range m.stations { // want changes v.work
		if v.work.Float64() < 0.5 {
			continue
		}
		m.stations[i] = v
	}
	for i, v := range m.stations { // want changes v.wait
		v.wait.Add(v.work.Float64())
		m.stations[i].work = v.work
	}
	for _, v := range m.byName { // want reach the original through a pointer
		v.serve()
	}
	for _, v := range m.stations { // want changes v.wait
		p := &v
		p.wait.Add(1)
	}
	return sum
}

func (m *Model) assignments(s *sim.Sim, i int) {
	v := m.stations[i] // want use a pointer, v := &m.stations[i]
	draw(&v.work)
	got := m.at(i) // want got is a copy from m.at(i)
	got.serve()
	w, ok := m.byName["a"] // want w is a copy from
	if ok {
		w.serve()
	}
	early := *m.pointers[i] // want changes early.work
	m.stations[i] = early
	early.work.Uint64()
	outer := m.pair[0]
	inner := outer.work // want inner is a copy from outer.work
	inner.Normal(0, 1)
	both := struct{ own, shared random.Stream }{shared: m.dice} // want both.shared is a copy
	both.shared.IntN(3)
	var sales = m.sales // want what it has counted vanishes
	sales.Inc()
	level := m.level // want changes level
	level.Set(s, 1)
	line := m.line // want the line stays as it was
	line.Pop()
	ranked := m.ranked // want the line stays as it was
	ranked.Push(1, 1)
	pool := m.pool // want the pool stays as it was
	pool.Add(1)
	func() {
		dice := m.dice // want dice is a copy of m.dice
		dice.Draw(random.Exponential(1))
	}()
}

func draw(s *random.Stream) float64 { return s.Float64() }

func roll(s random.Stream) float64 { return s.Float64() }

func rollLater(s random.Stream) float64 { return roll(s) }

func (st station) work2() float64 { return st.work.Float64() } // want make it a pointer, (st *station)

func (m *Model) arguments() {
	roll(m.dice)      // want the parameter s, at copied.go:
	rollLater(m.dice) // want make the parameter a pointer
	own := random.NewStream(1, 2, 3)
	for range 2 {
		roll(own) // want gets a copy of own
	}
}

func (m *Model) shortest() (best station, found bool) {
	for _, v := range m.stations {
		if !found || v.busy < best.busy {
			best, found = v, true
		}
	}
	return
}

func (m *Model) free() station {
	for _, v := range m.stations {
		if v.idle() {
			return v
		}
	}
	panic("none is free")
}

func (m *Model) indirectly(next func(*random.Stream) float64) {
	if v, ok := m.shortest(); ok { // want v is a copy from m.shortest()
		v.wait.Add(1)
	}
	v := m.free() // want reach the original through a pointer or its index
	v.wait.Add(1)
	least := slices.MinFunc(m.stations, func(a, b station) int { return a.busy - b.busy }) // want changes least.wait
	least.wait.Add(1)
	for v := range slices.Values(m.stations) { // want v is a copy from slices.Values
		v.wait.Add(1)
	}
	for _, v := range []station{m.pair[0], m.pair[1]} { // want changes v.wait
		v.wait.Add(1)
	}
	for _, v := range m.stations { // want changes v.work
		next(&v.work)
	}
	for _, v := range m.stations { // want changes v.wait
		v.wait.Add(1)
		fmt.Println(v)
	}
}

// The remaining functions must get no warning.

func newStation(depth int) (st station) {
	if st.work = random.NewStream(1, 2, 3); depth > 0 {
		return newStation(depth - 1)
	}
	return st
}

func movedValues(spare *sim.Line[station]) {
	made, taken := newStation(1), spare.Pop()
	made.serve()
	taken.serve()
	for _, v := range []station{newStation(0), {}} {
		v.serve()
	}
}

func (m *Model) harmless(s *sim.Sim) (sum float64, kept station) {
	for _, v := range m.stations {
		sum += v.wait.Mean() + v.sizes.Quantile(0.5) + float64(v.desk.Waiting())
		v.log[0]++
		v.rename()
	}
	for i := range m.stations {
		v := &m.stations[i]
		v.serve()
	}
	for _, v := range m.pointers {
		v.serve()
	}
	for i, v := range m.stations {
		if v.serve(); v.busy < 0 {
			panic("impossible")
		}
		m.stations[i] = v
	}
	for i, v := range m.stations {
		v.work.Float64()
		m.stations[i].work = v.work
	}
	for _, v := range m.stations {
		v.rate *= 2
		sum += v.rate
	}
	for _, v := range m.stations {
		v.serve()
		v.saveIn(m)
	}
	for _, v := range m.stations {
		v.serve()
		m.pointers = append(m.pointers, &v)
	}
	peek := m.dice
	sum += peek.Float64()
	_ = peek

	fresh := random.NewStream(1, 2, 3)
	moved := fresh
	sum += moved.Float64() + roll(random.NewStream(1, 2, 4))
	once := random.NewStream(1, 2, 5)
	sum += roll(once)
	later := m.pair[0]
	later.serve()
	defer func() { m.pair[0] = later }()
	kept = m.pair[1]
	kept.serve()
	return
}

func (st station) faster() station {
	st.rate *= 2
	return st
}

func Study(base Model, fail bool) error {
	m := base
	m.stations = nil
	if fail {
		return fmt.Errorf("no study of %d stations", len(base.stations))
	}
	_, err := sim.Run(context.Background(), m, sim.Options{})
	return err
}

func unfinished(m *Model) {
	v := missing(m)
	v.work.Float64()
	for _, w := range undefined {
		w.serve()
	}
}
