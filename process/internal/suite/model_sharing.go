package suite

import (
	"github.com/lockstep/lockstep/process"
	"github.com/lockstep/lockstep/sim"
)

// A sharingScenario is a method of sharing, and a function in testdata/sharing.py.
type sharingScenario int

const (
	oneServer sharingScenario = iota
	threeServers
	reneging
	interruptedInLine
	severalUnits
	priorityLine
	preemptiveResume
	choiceOfVictim
	shifts
	twoResources
	emptyTank
	fullTank
	failedTankWaits
	boundedStore
	failedStoreWaits
	rankedStore
	oneProcessor
	twoProcessors
	abandonedJobs
)

// sharing has the scenarios in which processes compete for resources, amounts, values and processors.
//
//lockstep:unify
type sharing struct {
	process.Model
	scenario sharingScenario

	log         logbook
	desk, crane process.Resource
	tank        process.Container
	belt        process.Store[float64]
	inbox       process.PriorityStore[task]
	cpu         process.SharedServer
}

func (m *sharing) Report(_ *sim.Sim, r *sim.Report) { m.log.report(r) }

func (m *sharing) Main(p process.Proc) {
	switch m.scenario {
	case oneServer:
		m.queue(p, 1)
	case threeServers:
		m.queue(p, 3)
	case reneging:
		m.reneging(p)
	case interruptedInLine:
		m.interruptedInLine(p)
	case severalUnits:
		m.severalUnits(p)
	case priorityLine:
		m.ranks(p, false)
	case preemptiveResume:
		m.ranks(p, true)
	case choiceOfVictim:
		m.choiceOfVictim(p)
	case shifts:
		m.shifts(p)
	case twoResources:
		m.twoResources(p)
	case emptyTank:
		m.emptyTank(p)
	case fullTank:
		m.fullTank(p)
	case failedTankWaits:
		m.failedTankWaits(p)
	case boundedStore:
		m.boundedStore(p)
	case failedStoreWaits:
		m.failedStoreWaits(p)
	case rankedStore:
		m.rankedStore(p)
	case oneProcessor:
		m.jobs(p, 1)
	case twoProcessors:
		m.jobs(p, 2)
	case abandonedJobs:
		m.abandonedJobs(p)
	}
}

// A visit is one actor's use of one shared object.
type visit struct {
	actor   int
	arrival float64
	step    step
	amount  float64 // the time of a service, the amount for the tank, or the value for a store

	patience, priority float64
	extraUnits         int // beyond the first
}

func (m *sharing) startVisit(p process.Proc, v visit) process.ID {
	return process.GoWith(p, m.visit, v)
}

// arrive starts a visit that has no patience or priority.
func (m *sharing) arrive(p process.Proc, actor int, arrival float64, s step, amount float64) process.ID {
	return m.startVisit(p, visit{actor: actor, arrival: arrival, step: s, amount: amount})
}

func (m *sharing) visit(p process.Proc, v visit) {
	p.Sleep(v.arrival)
	value, ok, limited := v.amount, false, withPatience(p, v.patience)
	switch v.step {
	case acquire:
		for work := v.amount; work > 0; {
			work = m.useDesk(p, v, work)
		}
		return
	case fill:
		ok = m.tank.Put(limited, v.amount)
	case drain:
		ok = m.tank.Get(limited, v.amount)
	case put:
		ok = m.belt.Put(limited, v.amount)
	case get:
		value, ok = m.belt.Get(limited)
	case putRanked:
		ok = m.inbox.Put(limited, v.priority, task{v.actor, v.amount})
	case getRanked:
		var t task
		t, ok = m.inbox.Get(limited)
		value = t.duration
	case serve:
		ok = m.cpu.Serve(limited, v.amount)
	}
	m.log.addWait(p, v.actor, v.step, value, ok)
}

// useDesk returns the work that is left after a preemption, and otherwise 0.
func (m *sharing) useDesk(p process.Proc, v visit, work float64) float64 {
	units := 1 + v.extraUnits
	if !m.log.addWait(p, v.actor, acquire, 0, m.desk.AcquireN(withPatience(p, v.patience).WithPriority(v.priority), units)) {
		return 0
	}
	defer m.desk.ReleaseN(p, units)
	if m.log.addWait(p, v.actor, release, 0, p.Sleep(work)) || !p.Preempted() {
		return 0
	}
	return p.Remaining()
}

// interruptAfter sleeps, and then interrupts a process with the cause 1.
func interruptAfter(p process.Proc, delay float64, id process.ID) {
	p.Sleep(delay)
	p.Interrupt(id, 1)
}

func (m *sharing) queue(p process.Proc, servers int) {
	m.desk.Capacity = servers
	for i, service := range [...]float64{7.5, 4.25, 6.125, 1.5, 3.75, 0.5} {
		m.arrive(p, 'A'+i, float64(i), acquire, service)
	}
	p.Sleep(4.5)
	m.log.add(p, 'M', inUse, float64(m.desk.InUse()))
	m.log.add(p, 'M', length, float64(m.desk.Waiting()))
}

// In reneging, the middle, the last and the first in line give up, in that order.
func (m *sharing) reneging(p process.Proc) {
	m.desk.Capacity = 1
	arrivals := [...]float64{0, 1, 2, 3, 4, 6}
	for i, patience := range [...]float64{1, 6.5, 3.25, 20, 1.75, 20} {
		m.startVisit(p, visit{actor: 'A' + i, arrival: arrivals[i], step: acquire, amount: 10, patience: patience})
	}
}

func (m *sharing) interruptedInLine(p process.Proc) {
	m.desk.Capacity = 1
	var ids [5]process.ID
	for i := range ids {
		ids[i] = m.arrive(p, 'A'+i, float64(i)/8, acquire, 5)
	}
	interruptAfter(p, 1, ids[2])
	interruptAfter(p, 1, ids[1])
	interruptAfter(p, 1, ids[0])
}

// In severalUnits, the request of C would fit, but must not overtake that of B.
func (m *sharing) severalUnits(p process.Proc) {
	m.desk.Capacity = 5
	for i, units := range [...]int{3, 4, 1, 5, 2, 2} {
		m.startVisit(p, visit{actor: 'A' + i, arrival: float64(i), step: acquire, amount: 6.5 - float64(i)/4, extraUnits: units - 1})
	}
}

func (m *sharing) ranks(p process.Proc, preemptive bool) {
	m.desk.Capacity, m.desk.Preemptive = 1, preemptive
	for i, rank := range [...]float64{0, 1, -1, 2.5, 1, 2.5} {
		m.startVisit(p, visit{actor: 'A' + i, arrival: float64(i), step: acquire, amount: 5.25, priority: rank})
	}
}

// In choiceOfVictim, D preempts B, which has the lowest priority. E preempts C, which has acquired after A. F preempts nobody.
func (m *sharing) choiceOfVictim(p process.Proc) {
	m.desk.Capacity, m.desk.Preemptive = 3, true
	for i, rank := range [...]float64{1, 0, 1, 2, 2, 1} {
		m.startVisit(p, visit{actor: 'A' + i, arrival: float64(i), step: acquire, amount: 10.25, priority: rank})
	}
}

func (m *sharing) shifts(p process.Proc) {
	m.desk.Capacity, m.desk.MaxCapacity = 1, 3
	for i := range 8 {
		m.arrive(p, 'A'+i, float64(i)/8, acquire, 3.25+float64(i)/16)
	}
	for _, capacity := range [...]int{3, 1, 0, 0, 2} {
		p.Sleep(2)
		m.desk.SetCapacity(p, capacity)
	}
}

func (m *sharing) twoResources(p process.Proc) {
	m.desk.Capacity, m.crane.Capacity = 2, 1
	for i := range 4 {
		process.GoWith(p, m.ship, 'A'+i)
		p.Sleep(0.25)
	}
}

// ship keeps a place at the desk while it uses the crane twice.
func (m *sharing) ship(p process.Proc, actor int) {
	m.desk.Acquire(p)
	defer m.desk.Release(p)
	m.lift(p, actor)
	p.Sleep(0.375)
	m.lift(p, actor)
	m.log.add(p, actor, end, float64(m.crane.Held(p)+m.desk.Held(p)))
}

func (m *sharing) lift(p process.Proc, actor int) {
	m.crane.Acquire(p)
	defer m.crane.Release(p)
	m.log.add(p, actor, acquire, float64(m.crane.Held(p)+m.desk.Held(p)))
	p.Sleep(1)
}

func (m *sharing) emptyTank(p process.Proc) {
	m.tank.SetLevel(p, 10)
	m.arrive(p, 'A', 1, drain, 7.5)
	m.arrive(p, 'B', 2, drain, 6)
	m.arrive(p, 'C', 3, drain, 1)
	m.arrive(p, 'D', 4, fill, 2)
	m.arrive(p, 'E', 5, drain, 50)
	m.arrive(p, 'F', 6, fill, 3)
	m.arrive(p, 'G', 7, fill, 100)
	p.Sleep(8)
	m.log.add(p, 'M', level, m.tank.Level())
}

// In fullTank, the put of C would fit, but must not overtake that of B. The get of E lets in both B and C.
func (m *sharing) fullTank(p process.Proc) {
	m.tank.Capacity = 10
	m.arrive(p, 'A', 1, fill, 6)
	m.arrive(p, 'B', 2, fill, 7)
	m.arrive(p, 'C', 3, fill, 2)
	m.arrive(p, 'D', 4, drain, 1)
	m.arrive(p, 'E', 5, drain, 4.5)
	p.Sleep(6)
	m.log.add(p, 'M', level, m.tank.Level())
}

func (m *sharing) failedTankWaits(p process.Proc) {
	m.tank.Capacity = 10
	m.tank.SetLevel(p, 5)
	m.startVisit(p, visit{actor: 'A', arrival: 1, step: drain, amount: 6, patience: 1.5})
	m.startVisit(p, visit{actor: 'B', arrival: 2, step: fill, amount: 6, patience: 1.5})
	c := m.arrive(p, 'C', 4, drain, 8)
	m.startVisit(p, visit{actor: 'D', arrival: 5, step: drain, amount: 7, patience: 9})
	m.arrive(p, 'E', 7, fill, 4)
	interruptAfter(p, 6, c)
	p.Sleep(2)
	m.log.add(p, 'M', level, m.tank.Level())
}

func (m *sharing) boundedStore(p process.Proc) {
	m.belt.Capacity = 2
	p.Go(m.consumer)
	for part := range 6 {
		p.Sleep(0.75)
		m.log.addWait(p, 'M', put, float64(part), m.belt.Put(p, float64(part)))
	}
	p.Sleep(0.125)
	m.log.add(p, 'M', length, float64(m.belt.Len()))
}

func (m *sharing) consumer(p process.Proc) {
	for range 6 {
		part, ok := m.belt.Get(p)
		m.log.addWait(p, 'A', get, part, ok)
		p.Sleep(2.625)
	}
}

func (m *sharing) failedStoreWaits(p process.Proc) {
	m.belt.Capacity = 1
	m.startVisit(p, visit{actor: 'A', step: get, patience: 1})
	b := m.arrive(p, 'B', 0.5, get, 0)
	m.startVisit(p, visit{actor: 'C', arrival: 0.75, step: get, patience: 9})
	m.arrive(p, 'D', 3, put, 10)
	m.arrive(p, 'E', 4, put, 20)
	m.startVisit(p, visit{actor: 'F', arrival: 5, step: put, amount: 30, patience: 1})
	g := m.arrive(p, 'G', 5.25, put, 40)
	m.startVisit(p, visit{actor: 'H', arrival: 5.5, step: put, amount: 50, patience: 9})
	m.arrive(p, 'I', 8, get, 0)
	m.arrive(p, 'J', 9, get, 0)
	interruptAfter(p, 2, b)
	interruptAfter(p, 5, g)
}

// In rankedStore, the best value waits for room, so it is not the first to come out.
func (m *sharing) rankedStore(p process.Proc) {
	m.inbox.Capacity = 3
	for i, rank := range [...]float64{2, 5, -1, 9, 7} {
		patience := oneIf(i == 4) / 2
		m.startVisit(p, visit{actor: 'A' + i, arrival: float64(i), step: putRanked, amount: float64(10 + i), priority: rank, patience: patience})
		m.startVisit(p, visit{actor: 'F' + i, arrival: float64(5 + i), step: getRanked, patience: patience})
	}
	p.Sleep(6.5)
	m.log.add(p, 'M', length, float64(m.inbox.Len()))
}

// In jobs, the last one finds the server idle.
func (m *sharing) jobs(p process.Proc, servers int) {
	m.cpu.Servers = servers
	for i, work := range [...]float64{5, 2.5, 4, 0.25, 0} {
		m.arrive(p, 'A'+i, float64(i), serve, work)
	}
	m.arrive(p, 'F', 20, serve, 1)
	p.Sleep(3.125)
	m.log.add(p, 'M', length, float64(m.cpu.Jobs()))
}

// In abandonedJobs, B leaves when it is the next to finish, and C when it is the last.
func (m *sharing) abandonedJobs(p process.Proc) {
	m.startVisit(p, visit{actor: 'A', step: serve, amount: 4, patience: 20})
	b := m.arrive(p, 'B', 1, serve, 2)
	m.startVisit(p, visit{actor: 'C', arrival: 2, step: serve, amount: 6, patience: 3})
	interruptAfter(p, 3.5, b)
}
