package suite

import (
	"github.com/lockstep/lockstep/process"
	"github.com/lockstep/lockstep/sim"
)

const maxActors = 6

// An instruction is a step and its arguments. An argument that names an actor is its index, from 0 for A.
type instruction struct {
	step step
	x, y float64
}

// A script interprets a list of instructions for each actor, as testdata/script.py does in SimPy. See parseScript for its text form.
//
//lockstep:unify
type script struct {
	process.Model
	code    []instruction
	entries [maxActors]int // where each actor's instructions begin; they run up to an end
	initial int            // Main starts this many actors, and those start the others

	ids   [maxActors]process.ID
	log   logbook
	desk  process.Resource
	tank  process.Container
	belt  process.Store[float64]
	inbox process.PriorityStore[float64]
	bell  process.Signal
}

func (m *script) Report(_ *sim.Sim, r *sim.Report) { m.log.report(r) }

func (m *script) Main(p process.Proc) {
	for actor := range m.initial {
		m.ids[actor] = process.GoWith(p, m.interpret, actor)
	}
}

func (m *script) interpret(p process.Proc, index int) {
	actor, q := 'A'+index, p // q has the time limit and the priority
	for at := m.entries[index]; m.code[at].step != end; at++ {
		switch in := m.code[at]; in.step {
		case within:
			q = q.Within(in.x)
		case priority:
			q = q.WithPriority(in.x)
		case sleep:
			if !q.Sleep(in.x) {
				m.log.addFailure(p, actor)
			}
		case join, joinAny, joinAll, acquire, fill, drain, put, get, putRanked, getRanked, wait:
			value, ok := m.await(q, in)
			m.log.addWait(p, actor, in.step, value, ok)
		default:
			m.act(p, actor, in)
		}
	}
	m.releaseAll(p)
}

// await runs an instruction that may wait, and returns the value for the log.
func (m *script) await(p process.Proc, in instruction) (value float64, ok bool) {
	switch in.step {
	case join:
		return 0, p.Join(m.ids[int(in.x)])
	case joinAny:
		first, ok := p.JoinAny(m.ids[int(in.x)], m.ids[int(in.y)])
		return float64(first), ok
	case joinAll:
		return 0, p.JoinAll(m.ids[int(in.x)], m.ids[int(in.y)])
	case acquire:
		return 0, m.desk.Acquire(p)
	case fill:
		return 0, m.tank.Put(p, in.x)
	case drain:
		return 0, m.tank.Get(p, in.x)
	case put:
		return 0, m.belt.Put(p, in.x)
	case get:
		return m.belt.Get(p)
	case putRanked:
		return 0, m.inbox.Put(p, in.y, in.x)
	case getRanked:
		return m.inbox.Get(p)
	}
	return 0, m.bell.Wait(p)
}

// act runs an instruction that never waits.
func (m *script) act(p process.Proc, actor int, in instruction) {
	switch in.step {
	case start:
		m.ids[int(in.x)] = process.GoWith(p, m.interpret, int(in.x))
	case interrupt:
		p.Interrupt(m.ids[int(in.x)], int(in.y))
	case release:
		m.releaseAll(p)
	case fire:
		m.bell.Fire(p)
	case stop:
		p.Stop()
	case note:
		m.log.add(p, actor, note, 0)
	case inUse:
		m.log.add(p, actor, inUse, float64(m.desk.InUse()))
	case level:
		m.log.add(p, actor, level, m.tank.Level())
	case length:
		m.log.add(p, actor, length, float64(m.belt.Len()))
	}
}

func (m *script) releaseAll(p process.Proc) {
	if held := m.desk.Held(p); held > 0 {
		m.desk.ReleaseN(p, held)
	}
}
