package suite

import (
	"math"

	"github.com/lockstep/lockstep/process"
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

// A fault is a mistake that a model can make.
type fault int

const (
	releasesUnheld fault = iota
	releasesUnits
	acquiresUnits
	endsHolding
	endsHoldingSecond
	setsCapacity
	assignsCapacity
	sleeps
	limitsTime
	setsPriority
	drains
	fills
	setsLevel
	puts
	putsRanked
	serves
	joinsItself
	joinsItselfOrAnother
	joinsNone
	waitsInCondition
	indexesOutOfRange
	multiplies
	signalsForever
	togglesForever
	sleepsNoTimeForever
	schedulesEvent

	// These end with processes that wait.
	locksInOppositeOrders
	waitsForEverything
	stopsWhileOthersWait
)

// In faulty, the second process makes a mistake at time 2.5.
//
//lockstep:unify
type faulty struct {
	process.Model
	fault  fault
	number float64 // the bad argument, if the fault has one
	spared float64 // the probability that a replication makes no mistake

	luck        random.Stream
	desk, crane process.Resource
	tank        process.Container
	belt        process.Store[int]
	inbox       process.PriorityStore[int]
	bell        process.Signal
	cpu         process.SharedServer
	turn        int
	table       [2]int
	mistakes    sim.Counter
}

func (m *faulty) Main(p process.Proc) {
	if !m.luck.Bernoulli(m.spared) {
		m.mistakes.Inc()
		p.Go(m.culprit)
	}
}

func (m *faulty) culprit(p process.Proc) {
	p.Sleep(2.5)
	m.misuseResource(p)
	m.passBadNumber(p)
	m.misuseProcesses(p)
	m.getStuck(p)
}

func (m *faulty) misuseResource(p process.Proc) {
	switch m.fault {
	case releasesUnheld:
		m.crane.Release(p)
	case releasesUnits:
		m.desk.AcquireN(p, 2)
		m.desk.ReleaseN(p, int(m.number))
	case acquiresUnits:
		m.desk.AcquireN(p, int(m.number))
	case endsHolding, endsHoldingSecond:
		m.desk.Acquire(p)
		if m.fault == endsHoldingSecond {
			m.crane.AcquireN(p, 1)
			m.desk.Release(p)
		}
	case setsCapacity:
		m.desk.SetCapacity(p, int(m.number))
	case assignsCapacity:
		m.desk.SetCapacity(p, 1)
		m.desk.Capacity = 2
		m.desk.AcquireN(p, 1)
	}
}

func (m *faulty) passBadNumber(p process.Proc) {
	switch m.fault {
	case sleeps:
		p.Sleep(m.number)
	case limitsTime:
		p.Within(m.number)
	case setsPriority:
		p.WithPriority(m.number)
	case drains:
		m.tank.Get(p, m.number)
	case fills:
		m.tank.Put(p, m.number)
	case setsLevel:
		m.tank.SetLevel(p, m.number)
	case puts:
		m.belt.Put(p, 1)
	case putsRanked:
		m.inbox.Put(p, m.number, 1)
	case serves:
		m.cpu.Serve(p, m.number)
	case indexesOutOfRange:
		m.table[int(m.number)]++
	}
}

func (m *faulty) misuseProcesses(p process.Proc) {
	switch m.fault {
	case joinsItself:
		p.Join(p.ID())
	case joinsItselfOrAnother:
		p.JoinAny(p.Go(m.hibernate), p.ID())
	case joinsNone:
		p.JoinAny()
	case waitsInCondition:
		p.WaitUntil(func() bool { return p.Sleep(1) })
	case multiplies:
		p.Go(m.rabbit)
	case signalsForever:
		p.Go(m.echo)
		m.echo(p)
	case togglesForever:
		process.GoWith(p, m.toggle, 1)
		m.toggle(p, 0)
	case sleepsNoTimeForever:
		for {
			p.Sleep(0)
		}
	case schedulesEvent:
		p.Sim().Schedule(0, 3, 0)
	}
}

func (m *faulty) rabbit(p process.Proc) {
	for range 2 {
		p.Go(m.rabbit) // again
	}
}

func (m *faulty) echo(p process.Proc) {
	for {
		m.bell.Fire(p)
		m.bell.Wait(p)
	}
}

func (m *faulty) toggle(p process.Proc, own int) {
	for {
		p.WaitUntil(func() bool { return m.turn == own })
		m.turn = 1 - own
	}
}

func (m *faulty) getStuck(p process.Proc) {
	switch m.fault {
	case locksInOppositeOrders:
		p.Go(m.rival)
		lockBoth(p, &m.desk, &m.crane)
	case waitsForEverything:
		for i := range 8 {
			process.GoWith(p, m.waiter, i)
		}
		p.JoinAny(p.Go(m.hibernate), p.Go(m.hibernate))
	case stopsWhileOthersWait:
		p.Go(m.hibernate)
		p.Sleep(1)
		p.Stop()
	}
}

func (m *faulty) rival(p process.Proc) { lockBoth(p, &m.crane, &m.desk) }

func lockBoth(p process.Proc, first, second *process.Resource) {
	first.AcquireN(p, first.Capacity)
	p.Sleep(1)
	second.Acquire(p)
}

func (m *faulty) hibernate(p process.Proc) { p.Sleep(math.Inf(1)) }

func (m *faulty) waiter(p process.Proc, kind int) {
	switch kind {
	case 0:
		m.tank.Get(p, 1)
	case 1:
		m.inbox.Get(p)
	case 2:
		for {
			m.belt.Put(p, 2)
		}
	case 3:
		p.WaitUntil(m.isOver)
	default:
		m.bell.Wait(p.WithPriority(1))
	}
}

func (m *faulty) isOver() bool { return m.turn < 0 }
