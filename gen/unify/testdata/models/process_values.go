package models

import (
	"github.com/lockstep/lockstep/process"
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

// A journal is the part of a model that records what its processes have done, and in which order.
type journal struct {
	dice  random.Stream
	hash  uint64
	total sim.Counter
}

func (j *journal) roll(n int) int { return int(j.dice.Uint64() >> 40 % uint64(n)) }

func (j *journal) note(p process.Proc, x int) {
	j.hash = j.hash*33 + uint64(x) + uint64(p.Now()*4)
	j.total.Add(float64(uint16(j.hash)))
}

func (j *journal) pause(p process.Proc) { j.note(p, 1); p.Sleep(float64(j.roll(3))) }

type parcel struct {
	size    int8
	fragile bool
	log     *journal
}

func (x parcel) travel(p process.Proc) {
	x.size++
	p.Sleep(float64(x.size & 1))
	if x.fragile {
		x.log.note(p, int(x.size))
	}
}

type carrier[T int | uint8] struct{ load T }

func (c *carrier[T]) carry(p process.Proc, j *journal) {
	before := c.load
	c.load++
	j.pause(p)
	j.note(p, int(c.load-before))
}

func echo[T int16 | float64](p process.Proc, a struct {
	log *journal
	x   T
}) {
	a.log.pause(p)
	a.log.note(p, int(a.x))
}

func nap(p process.Proc) { p.Sleep(1) }

func always() bool { return true }

var weights = [][]int{{1, 2, 3}, {5}, {8, 13}}

// Functions starts and defers every kind of function that unify can name: promoted, generic, plain, and with a value receiver.
//
//lockstep:unify
type Functions struct {
	process.Model
	journal
	wide   carrier[int]
	narrow [3]carrier[uint8]
}

func (m *Functions) Main(p process.Proc) {
	for range 60 {
		p.Go(m.pause)
		x := parcel{int8(m.roll(200)), m.roll(2) == 0, &m.journal}
		p.Go(x.travel)
		x.size = 0 // the process has a copy
		process.GoWith(p, m.wide.carry, &m.journal)
		process.GoWith(p, m.narrow[m.roll(3)].carry, &m.journal)
		process.GoWith(p, echo, struct {
			log *journal
			x   int16
		}{&m.journal, int16(-m.roll(9))})
		process.GoWith(p, m.weigh, weights[m.roll(3)])
		process.GoWith(p, m.visit, &m.narrow[m.roll(3)].load)
		process.GoWith(p, m.visit, nil)
		process.GoWith(p, m.join, [2]process.ID{p.Go(nap), p.Go((m.unwind))})
		p.WaitUntil(always)
		m.pause(p)
	}
}

func (m *Functions) weigh(p process.Proc, row []int) {
	for _, w := range row {
		m.pause(p)
		m.note(p, w)
	}
}

func (m *Functions) visit(p process.Proc, load *uint8) {
	m.pause(p)
	if load != nil {
		*load += 3
		m.note(p, int(*load))
	}
}

func (m *Functions) join(p process.Proc, ids [2]process.ID) {
	p.JoinAll()
	first, _ := p.JoinAny(ids[:]...)
	p.Join(ids[1-first])
	m.note(p, first)
}

func (m *Functions) unwind(p process.Proc) {
	x := parcel{3, true, &m.journal}
	defer x.travel(p)
	x.size = 9 // the deferred call has a copy
	a, b := m.results(p)
	m.note(p, a*7+b[m.roll(3)])
}

func (m *Functions) results(p process.Proc) (a int, b [3]int) {
	defer func() {
		defer func() { a *= 2 }()
		if b[m.roll(3)]++; m.roll(2) == 0 {
			return
		}
		m.pause(p)
		a += b[0]
	}()
	if m.roll(2) == 0 {
		return 4, [3]int{1, 2, 3}
	}
	return b[1] + 5, b
}

// Locals keeps values across waits that a statement has evaluated only in part, or that are hidden from the source.
//
//lockstep:unify
type Locals struct {
	process.Model
	journal
	counts [4]int
	belt   process.Store[[2]uint8]
}

func (m *Locals) Main(p process.Proc) {
	for range 40 {
		p.Go(m.ranges)
		p.Go(m.arrays)
		p.Go(m.switches)
		m.pause(p)
	}
}

func (m *Locals) later(p process.Proc, x int) int {
	m.pause(p)
	return x
}

func (m *Locals) ranges(p process.Proc) {
	for i, count := range m.counts { // over a copy, which the other processes do not change
		m.counts[m.roll(4)] += m.later(p, i)
		m.note(p, count)
	}
	for range m.later(p, m.roll(3)) {
		m.note(p, 2)
	}
	for i := m.later(p, 0); i < m.later(p, 2); i += m.later(p, 1) {
		if m.roll(2) == 0 {
			continue
		}
		m.note(p, i)
	}
}

// fill has an array of its own, which each call must find cleared.
func (m *Locals) fill(p process.Proc, into []int16) {
	var own [20]int16
	for i := range into {
		own[m.roll(20)] += int16(m.later(p, i+1))
		into[i] += own[m.roll(20)] + 1
	}
}

func (m *Locals) arrays(p process.Proc) {
	var first, second [3]int16
	chosen := first[:2]
	if m.roll(2) == 0 {
		chosen = second[1:]
	}
	m.fill(p, chosen)
	m.fill(p, first[2:])
	m.note(p, int(first[m.roll(3)]*5+second[m.roll(3)]))
	m.belt.Put(p, [2]uint8{uint8(m.later(p, 200)), uint8(m.later(p, 7))})
}

func (m *Locals) switches(p process.Proc) {
	switch pair, _ := m.belt.Get(p); int(pair[m.roll(2)]) & 3 {
	case m.later(p, 1), m.later(p, m.roll(4)):
		m.pause(p)
		fallthrough
	case m.later(p, 3):
		m.note(p, int(pair[0]))
	default:
		m.note(p, 5)
	}
}
