package suite

import (
	"math"

	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

// An event's kind is one of these plus twice the index of its dish. Its id is a cell's id in that dish.
const (
	divide sim.Kind = iota
	expire
)

// A misuse is a way in which a colony uses its pools wrongly. The zero value is none.
type misuse int

const (
	atFreedID misuse = iota + 1
	atReusedID
	freeTwice
	atInventedID
	atOtherPoolsID
	neverFree
)

// A cell is a value in a pool. Its fields differ in size.
type cell struct {
	born     float64
	child    int
	children uint8
	marked   bool
}

// A colony is a model of dividing cells that tests sim.Pool. Each dish is a pool, which grows while the
// model holds pointers into it. The metrics depend on every id, and on every write through those pointers.
//
//lockstep:unify
type colony struct {
	size         int // the maximum number of cells in a dish
	freedAtStart int // the number of markers that Start adds and frees, to use up ids
	misuse       misuse
	divisions    []int // the number of divisions in each dish, so that the model also writes to a plain slice

	dice    random.Stream
	dishes  []sim.Pool[cell]
	markers sim.Pool[struct{}] // a further pool, which only hands out ids

	// ids and draws are sums that detect any difference. stale counts the events of freed cells, and
	// lost the writes through a pointer that the pool's growth has lost.
	ids, draws, stale, lost sim.Counter
	age                     sim.Histogram
}

func (m *colony) Start(s *sim.Sim) {
	for range m.freedAtStart {
		m.markers.Free(m.markers.Add(struct{}{}))
	}
	m.ids.Add(float64(m.markers.Add(struct{}{})))
	for i := range m.dishes {
		s.Schedule(0, divide+sim.Kind(2*i), m.dishes[i].Add(cell{}))
	}
	if m.misuse != 0 {
		m.misusePool(&m.dishes[0])
	}
}

// misusePool makes the mistake m.misuse, which must end the run.
func (m *colony) misusePool(dish *sim.Pool[cell]) {
	id := dish.Add(cell{})
	switch m.misuse {
	case atFreedID, atReusedID, freeTwice:
		dish.Free(id)
	case atInventedID:
		id = 1
	case atOtherPoolsID:
		id = m.markers.Add(struct{}{})
	}
	// This adds once for atReusedID, and for neverFree until the pool passes its limit.
	for again := m.misuse == atReusedID || m.misuse == neverFree; again; again = m.misuse == neverFree {
		dish.Add(cell{})
	}
	if m.misuse == freeTwice {
		dish.Free(id)
	}
	dish.At(id).marked = true
}

// Handle takes the dish from the event's kind, so that lanes may use different pools.
func (m *colony) Handle(s *sim.Sim, e sim.Event) {
	kindOffset, dish := e.Kind&^1, &m.dishes[e.Kind/2]
	if !dish.Has(e.ID) {
		m.stale.Inc()
		return
	}
	parent := dish.At(e.ID)
	if e.Kind&1 == expire {
		if dish.Has(parent.child) && dish.At(parent.child).marked {
			m.ids.Add(float64(parent.children))
		}
		m.age.Add(s.Now() - parent.born)
		dish.Free(e.ID)
		return
	}
	for n := 1 + m.dice.IntN(3); n > 0 && dish.Len() < m.size; n-- {
		child := dish.Add(cell{born: s.Now(), marked: m.dice.IntN(2) == 0})
		parent.child = child
		parent.children++
		if dish.At(e.ID).child != child {
			m.lost.Inc()
		}
		s.Schedule(m.dice.Exponential(1), kindOffset+divide, child)
		s.Schedule(m.dice.Uniform(1, 4), kindOffset+expire, child)
	}
	m.divisions[e.Kind/2]++
	m.ids.Add(float64(parent.child))
	// This tests IntN with bounds of every magnitude.
	m.draws.Add(float64(m.dice.IntN(max(1, math.MaxInt>>(m.divisions[e.Kind/2]%64)-2)) % 1000))
	s.Schedule(m.dice.Exponential(1), kindOffset+divide, e.ID)
}
