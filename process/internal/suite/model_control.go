package suite

import (
	"math"

	"github.com/lockstep/lockstep/process"
	"github.com/lockstep/lockstep/sim"
)

// A controlScenario is a method of control, and a function in testdata/control.py.
type controlScenario int

const (
	clocks controlScenario = iota
	familyTree
	pointerArguments
	joinOne
	joinAllOf
	joinAnyOf
	joinsWithin
	interruptedJoin
	resumedSleep
	severalInterrupts
	sharedDeadline
	deferredCalls
	fireAll
	fireOne
	conditions
	failedConditions
)

// control has the scenarios in which processes sleep, and start, join, interrupt and signal each other.
//
//lockstep:unify
type control struct {
	process.Model
	scenario controlScenario

	log      logbook
	bell     process.Signal
	stock    int
	accounts [2]float64
}

func (m *control) Report(_ *sim.Sim, r *sim.Report) { m.log.report(r) }

func (m *control) Main(p process.Proc) {
	switch m.scenario {
	case clocks:
		m.clocks(p)
	case familyTree:
		process.GoWith(p, m.ancestor, 0)
	case pointerArguments:
		m.pointerArguments(p)
	case joinOne:
		m.joinOne(p)
	case joinAllOf:
		m.joinAllOf(p)
	case joinAnyOf:
		m.joinAnyOf(p)
	case joinsWithin:
		m.joinsWithin(p)
	case interruptedJoin:
		m.interruptedJoin(p)
	case resumedSleep:
		m.resumedSleep(p)
	case severalInterrupts:
		m.severalInterrupts(p)
	case sharedDeadline:
		m.sharedDeadline(p)
	case deferredCalls:
		m.deferredCalls(p)
	case fireAll:
		m.fireAll(p)
	case fireOne:
		m.fireOne(p)
	case conditions:
		m.conditions(p)
	case failedConditions:
		m.failedConditions(p)
	}
}

// A task is an actor and how long something takes it.
type task struct {
	actor    int
	duration float64
}

func (m *control) startTask(p process.Proc, actor int, duration float64) process.ID {
	return process.GoWith(p, m.doTask, task{actor, duration})
}

func (m *control) doTask(p process.Proc, t task) {
	m.log.addWait(p, t.actor, end, 0, p.Sleep(t.duration))
}

func (m *control) clocks(p process.Proc) {
	for i, period := range [...]float64{0.7, 1.1, 0} {
		process.GoWith(p, m.clock, task{'A' + i, period})
	}
}

func (m *control) clock(p process.Proc, t task) {
	for tick := range 4 {
		m.log.addWait(p, t.actor, sleep, float64(tick), p.Sleep(t.duration))
	}
}

// ancestor numbers its descendants as a binary heap does. It ends before they do, so they reuse its slot.
func (m *control) ancestor(p process.Proc, number int) {
	m.log.add(p, 'A'+number, start, 0)
	for child := 2*number + 1; child <= 2*number+2 && child < 15; child++ {
		p.Sleep(1 + float64(child)/16)
		process.GoWith(p, m.ancestor, child)
	}
	m.log.add(p, 'A'+number, end, 0)
}

func (m *control) pointerArguments(p process.Proc) {
	for i := range 3 {
		process.GoWith(p, save, &m.accounts[i%2])
		p.Sleep(0.25)
	}
	p.Join(p.Go(idle))
	for i := range m.accounts {
		m.log.add(p, 'A'+i, note, m.accounts[i])
	}
}

func save(p process.Proc, account *float64) {
	for range 3 {
		p.Sleep(1)
		*account += p.Now()
	}
}

func idle(p process.Proc) { p.Sleep(2) }

func (m *control) joinOne(p process.Proc) {
	a := m.startTask(p, 'A', 3)
	process.GoWith(p, m.joiner, a)
	p.Sleep(1)
	m.log.add(p, 'M', note, oneIf(p.Alive(a)))
	m.log.addWait(p, 'M', join, 0, p.Join(a))
	b := m.startTask(p, 'B', 2) // it takes the slot of one that has ended
	p.Sleep(1)
	m.log.add(p, 'M', note, oneIf(p.Alive(a)))
	m.log.addWait(p, 'M', join, 0, p.Join(a))
	m.log.addWait(p, 'M', join, 0, p.Join(b))
}

func (m *control) joiner(p process.Proc, other process.ID) {
	m.log.addWait(p, 'J', join, 0, p.Join(other))
}

func (m *control) joinAllOf(p process.Proc) {
	var ids [4]process.ID
	for i, duration := range [...]float64{2, 5, 1, 3} {
		ids[i] = m.startTask(p, 'A'+i, duration)
	}
	m.log.addWait(p, 'M', joinAll, 0, p.JoinAll(ids[0], ids[2]))
	m.log.addWait(p, 'M', joinAll, 0, p.JoinAll(ids[:]...))
	m.log.addWait(p, 'M', joinAll, 0, p.JoinAll())
}

func (m *control) joinAnyOf(p process.Proc) {
	a, b, c := m.startTask(p, 'A', 4), m.startTask(p, 'B', 1), m.startTask(p, 'C', 2)
	first, ok := p.JoinAny(a, b, c)
	m.log.addWait(p, 'M', joinAny, float64(first), ok)
	first, ok = p.JoinAny(a, c, c)
	m.log.addWait(p, 'M', joinAny, float64(first), ok)
	first, ok = p.JoinAny(a, c, b)
	m.log.addWait(p, 'M', joinAny, float64(first), ok)
	m.log.addWait(p, 'M', sleep, 0, p.Sleep(5)) // the end of A must not cut it short
}

func (m *control) joinsWithin(p process.Proc) {
	a, b := m.startTask(p, 'A', 4), m.startTask(p, 'B', 7)
	m.log.addWait(p, 'M', join, 0, p.Within(1).Join(a))
	first, ok := p.Within(1).JoinAny(a, b)
	m.log.addWait(p, 'M', joinAny, float64(first), ok)
	m.log.addWait(p, 'M', joinAll, 0, p.Within(3).JoinAll(a, b))
	m.log.addWait(p, 'M', join, 0, p.Within(3).Join(b))
	m.log.addWait(p, 'M', sleep, 0, p.Sleep(5)) // the limit that was not reached must not cut it short
}

func (m *control) interruptedJoin(p process.Proc) {
	a := m.startTask(p, 'A', math.Inf(1))
	first, second := process.GoWith(p, m.joiner, a), process.GoWith(p, m.joiner, a)
	p.Sleep(1)
	p.Interrupt(first, 7)
	p.Sleep(1)
	p.Interrupt(a, 8)
	p.Sleep(1)
	m.log.add(p, 'M', interrupt, oneIf(p.Interrupt(second, 9)))
}

func (m *control) resumedSleep(p process.Proc) {
	machine := p.Go(m.machine)
	for cause := 1; p.Sleep(3) && p.Interrupt(machine, cause); cause++ {
		m.log.add(p, 'M', interrupt, float64(cause))
	}
}

// machine has 8 units of work, and needs a repair after each interrupt.
func (m *control) machine(p process.Proc) {
	for work := 8.0; !m.log.addWait(p, 'A', end, 0, p.Sleep(work)); {
		work = p.Remaining()
		m.log.add(p, 'A', note, work)
		p.Sleep(0.75)
	}
}

func (m *control) severalInterrupts(p process.Proc) {
	a := process.GoWith(p, m.clock, task{'A', 5})
	b := m.startTask(p, 'B', 5)
	p.Sleep(1)
	for cause := range 3 {
		p.Interrupt(a, 10+cause)
	}
	p.Sleep(1)
	p.Interrupt(b, 20)
	p.Interrupt(b, 21) // B ends before it gets this one, and C in its slot must not inherit it
	p.Sleep(1)
	m.startTask(p, 'C', 1)
}

func (m *control) sharedDeadline(p process.Proc) {
	m.log.add(p, 'M', note, float64(m.stages(p.Within(5), 2)))
	m.log.add(p, 'M', note, float64(m.stages(p.Within(1.5).Within(9), 1)))
	m.log.add(p, 'M', note, float64(m.stages(p.Within(9).Within(0.25), 1)))
	m.log.add(p, 'M', note, float64(m.stages(p, 1)))
}

// stages returns how many of three stages it has completed.
func (m *control) stages(p process.Proc, duration float64) (done int) {
	for done < 3 && m.stage(p, duration) {
		done++
	}
	return done
}

func (m *control) stage(p process.Proc, duration float64) bool {
	return m.log.addWait(p, 'M', sleep, 0, p.Sleep(duration))
}

func (m *control) deferredCalls(p process.Proc) {
	defer m.log.add(p, 'M', end, 0)
	a := process.GoWith(p, m.tidyWorker, task{'A', 5})
	m.tidyWorker(p, task{'M', 1})
	p.Interrupt(a, 1)
	p.Join(a)
}

func (m *control) tidyWorker(p process.Proc, t task) {
	defer m.log.add(p, t.actor, note, t.duration)
	defer m.doTask(p, task{t.actor, 0.5})
	if !m.log.addWait(p, t.actor, sleep, 0, p.Sleep(t.duration)) {
		return
	}
	t.duration = 9 // the first defer has its argument already
	defer m.log.add(p, t.actor, note, t.duration)
	p.Sleep(0.25)
}

// A listener waits for the bell, or for a stock.
type listener struct {
	actor                       int
	arrival, patience, priority float64
	needs                       int
}

func (m *control) startListener(p process.Proc, l listener) process.ID {
	return process.GoWith(p, m.listen, l)
}

func (m *control) listen(p process.Proc, l listener) {
	p.Sleep(l.arrival)
	p = withPatience(p, l.patience).WithPriority(l.priority)
	if l.needs == 0 {
		m.log.addWait(p, l.actor, wait, 0, m.bell.Wait(p))
	} else if m.log.addWait(p, l.actor, get, float64(l.needs), p.WaitUntil(func() bool { return m.stock >= l.needs })) {
		m.stock -= l.needs
	}
}

// withPatience sets a time limit, unless that is 0.
func withPatience(p process.Proc, patience float64) process.Proc {
	if patience == 0 {
		return p
	}
	return p.Within(patience)
}

func (m *control) fireAll(p process.Proc) {
	m.startListener(p, listener{actor: 'A', arrival: 1.5})
	m.startListener(p, listener{actor: 'B', arrival: 1.25})
	m.startListener(p, listener{actor: 'C', arrival: 2.25, patience: 0.5})
	m.startListener(p, listener{actor: 'D', arrival: 2.5, patience: 5})
	for range 4 {
		p.Sleep(1)
		m.log.add(p, 'M', fire, float64(m.bell.Fire(p)))
	}
}

func (m *control) fireOne(p process.Proc) {
	m.startListener(p, listener{actor: 'A', arrival: 0.125})
	b := m.startListener(p, listener{actor: 'B', arrival: 0.25, priority: 2})
	m.startListener(p, listener{actor: 'C', arrival: 0.375, priority: 1})
	m.startListener(p, listener{actor: 'D', arrival: 0.5})
	p.Sleep(0.75)
	p.Interrupt(b, 3)
	for range 4 {
		p.Sleep(1)
		m.log.add(p, 'M', note, float64(m.bell.Waiting()))
		m.log.add(p, 'M', fire, oneIf(m.bell.FireOne(p)))
	}
}

func (m *control) conditions(p process.Proc) {
	m.startListener(p, listener{actor: 'A', arrival: 0.25, needs: 5})
	m.startListener(p, listener{actor: 'B', arrival: 0.5, needs: 2})
	m.startListener(p, listener{actor: 'C', arrival: 0.75, needs: 2})
	m.startListener(p, listener{actor: 'D', arrival: 3.5, needs: 1})
	for _, delivery := range [...]int{1, 2, 7} {
		p.Sleep(1)
		m.stock += delivery
	}
	m.log.addWait(p, 'M', wait, 0, p.WaitUntil(m.soldOut))
}

func (m *control) soldOut() bool { return m.stock == 0 }

func (m *control) failedConditions(p process.Proc) {
	m.startListener(p, listener{actor: 'A', needs: 1, patience: 1})
	b := m.startListener(p, listener{actor: 'B', needs: 1})
	m.startListener(p, listener{actor: 'C', needs: 1, patience: 9})
	p.Sleep(2)
	p.Interrupt(b, 4)
	p.Sleep(1)
	m.stock = 3
	p.Sleep(1)
	m.log.add(p, 'M', note, float64(m.stock))
}
