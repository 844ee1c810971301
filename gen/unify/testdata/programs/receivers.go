package programs

import "scratch/programs/parts"

type Meter struct {
	on    bool
	ticks uint8
	level int16
	total float64
	name  string
}

//lockstep:unify
func (m *Meter) Add(x float64) float64 {
	if m.on {
		m.total += x
		m.ticks++
	}
	m.on = x > 0
	return m.total
}

//lockstep:unify
func (m *Meter) Decay() {
	for i := 0; i < 4 && m.level > 3; i++ {
		m.level /= 2
	}
}

//lockstep:unify
//lockstep:shared step
func (m *Meter) Shift(step int16, down bool) (before, after int16) {
	before = m.level
	if down {
		step = -step
	}
	m.level += step
	m.Decay()
	return before, m.level
}

type Pair struct {
	a, b int32
}

//lockstep:unify
func (p Pair) ValueReceiverIsACopy(x int32) Pair {
	p.a += x
	return p
}

//lockstep:unify
func (p *Pair) Replace(q Pair) (old Pair) {
	if old = *p; q != old && q.a > 0 {
		*p = Pair{p.b, q.a}
	}
	return old
}

//lockstep:unify
func (p *Pair) PointToFieldOrLocal(x int32) int32 {
	q := &p.a
	if x&1 == 0 {
		q = &x
	}
	*q += p.b
	return x
}

//lockstep:unify
func (p *Pair) ReceiverIsRepointed(other Pair) Pair {
	if other.a > other.b {
		p = &other
	}
	p.b++
	return other
}

//lockstep:unify
func (Pair) UnnamedReceiver(x int) int {
	return -x
}

type Histogram struct {
	few   [3]uint8
	many  [33]int32
	cells [2][3]point
}

//lockstep:unify
func (h *Histogram) Count(x uint16) int32 {
	h.few[x%3]++
	h.many[x%33] += int32(h.few[0])
	h.cells[x&1][x%3].grow()
	return h.many[32]
}

//lockstep:unify
func (h *Histogram) Clear(from uint8) {
	tail := h.many[from%34:]
	for i := range tail {
		tail[i] = 0
	}
}

type Ring struct {
	slots  []int16
	marks  []bool
	events []mixed
	head   uint8
}

//lockstep:unify
func (r *Ring) Push(x int16) (old int16) {
	at := int(r.head) % len(r.slots)
	old, r.slots[at] = r.slots[at], x
	r.head++
	return old
}

//lockstep:unify
func (r *Ring) Mark() (n int) {
	for i := range r.marks {
		if r.marks[i] = i < len(r.slots) && r.slots[i] > 2; r.marks[i] {
			n++
		}
	}
	return n
}

//lockstep:unify
func (r *Ring) Earliest() (first mixed) {
	best := &r.events[0]
	for i := range r.events[1:] {
		if e := &r.events[i+1]; e.real < best.real {
			best = e
		}
	}
	best.real++
	return *best
}

//lockstep:unify
func (r Ring) ValueReceiverSharesItsSlices(i int8) {
	r.head++
	r.slots[i&3] = int16(r.head)
}

//lockstep:unify
func (r *Ring) OwnSliceOrArgument(s []int16, own bool) {
	if own {
		s = r.slots
	}
	for i := range s {
		s[i] += int16(i)
	}
}

type Grid struct {
	rows  [][]int8
	sides [2][]uint32
}

//lockstep:unify
func (g *Grid) SlicesWithinSlices(x int8) (n int) {
	for _, row := range g.rows {
		if len(row) > 1 {
			row[1] += x
		}
	}
	return len(g.sides[0]) - len(g.sides[1])
}

// A Station's pointer leads to a table, which may be another in each lane.
type Station struct {
	settings *settings
	parts.Tally
}

//lockstep:unify
func (s *Station) Serve(i uint8) float64 {
	weights := s.settings.weights
	s.Add(int16(s.settings.limit))
	return weights[i&1]
}

type odometer uint16

//lockstep:unify
func (o *odometer) roll(x uint8) odometer {
	*o += odometer(x)
	return *o
}

type Window [4]float64

//lockstep:unify
func (w *Window) Slide(x float64) float64 {
	*w = Window{w[1], w[2], w[3], x}
	return max(w[0], w[1], w[2], w[3])
}
