package suite

import (
	"math"

	"github.com/lockstep/lockstep/process"
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

// A plainQueue uses none of the scheduler's optional parts but resources, so its kernels have the shortest form of each wait.
// It is an M/M/c queue if the desk has a capacity, and otherwise a source and a server with a bounded store between them.
//
//lockstep:unify
type plainQueue struct {
	process.Model
	gap   float64 // the mean time between arrivals; that of a service is 1
	loses bool    // an arrival at a full store is lost, and does not block the source

	arrivals, services random.Stream
	desk               process.Resource
	buffer             process.Store[float64]
	lost, stay         sim.Tally
	served             sim.Counter `sim:",rate"`
}

func (m *plainQueue) Main(p process.Proc) {
	if m.desk.Capacity == 0 {
		p.Go(m.server)
	}
	for {
		p.Sleep(m.arrivals.Exponential(m.gap))
		if m.desk.Capacity > 0 {
			p.Go(m.customer)
			continue
		}
		lost := m.loses && m.buffer.Len() == m.buffer.Capacity
		m.lost.Add(oneIf(lost))
		if !lost {
			m.buffer.Put(p, p.Now())
		}
	}
}

func (m *plainQueue) customer(p process.Proc) {
	arrived := p.Now()
	m.desk.Acquire(p)
	defer m.desk.Release(p)
	m.serve(p, arrived)
}

func (m *plainQueue) server(p process.Proc) {
	for {
		arrived, _ := m.buffer.Get(p)
		m.serve(p, arrived)
	}
}

func (m *plainQueue) serve(p process.Proc, arrived float64) {
	p.Sleep(m.services.Exponential(1))
	m.stay.Add(p.Now() - arrived)
	m.served.Inc()
}

// A station is a resource with Poisson arrivals of two classes, who may give up or be preempted.
//
//lockstep:unify
type station struct {
	process.Model
	rates    [2]float64 // of arrivals; a class's index is its priority
	service  random.Distribution
	patience float64 // the mean of an exponential time, or 0 for no limit
	shifts   []shift // if there are any, they replace the random arrivals

	arrivals, services, limits random.Stream
	desk                       process.Resource
	stay                       [2]sim.Tally
	reneged                    sim.Tally
	busyAtEnd                  sim.Counter
}

// A shift has a capacity, and begins with the arrival of some customers.
type shift struct {
	capacity, customers int
	duration            float64
}

func (m *station) Main(p process.Proc) {
	for _, s := range m.shifts {
		m.desk.SetCapacity(p, s.capacity)
		for range s.customers {
			process.GoWith(p, m.customer, 0)
		}
		p.Sleep(s.duration)
	}
	for rate := m.rates[0] + m.rates[1]; rate > 0; {
		p.Sleep(m.arrivals.Exponential(1 / rate))
		process.GoWith(p, m.customer, int(oneIf(m.arrivals.Bernoulli(m.rates[1]/rate))))
	}
}

func (m *station) customer(p process.Proc, class int) {
	arrived, work, patience := p.Now(), m.services.Draw(m.service), math.Inf(1)
	if m.patience > 0 {
		patience = m.limits.Exponential(m.patience)
	}
	// A victim of preemption goes ahead of its own class, as the theory assumes.
	for rank := float64(class); m.desk.Acquire(p.WithPriority(rank).Within(patience)); rank = float64(class) + 0.5 {
		if p.Sleep(work) {
			m.desk.Release(p)
			m.stay[class].Add(p.Now() - arrived)
			break
		}
		work = p.Remaining()
	}
	m.reneged.Add(oneIf(p.TimedOut()))
}

func (m *station) Finish(*sim.Sim) { m.busyAtEnd.Add(float64(m.desk.InUse())) }

func (m *station) Report(_ *sim.Sim, r *sim.Report) {
	r.MarkPure()
	r.Add("waitingAtEnd", float64(m.desk.Waiting()))
}

// A computer has Poisson arrivals of jobs. A job goes to the shared server, or else forks tasks that compete for nothing.
//
//lockstep:unify
type computer struct {
	process.Model
	gap   float64
	work  random.Distribution
	tasks int // how many a job forks, up to 4; 0 sends it to the server

	arrivals, works random.Stream
	cpu             process.SharedServer
	first, last     sim.Tally // the times until a job's first and last task have ended
}

func (m *computer) Main(p process.Proc) {
	for {
		p.Sleep(m.arrivals.Exponential(m.gap))
		p.Go(m.job)
	}
}

func (m *computer) job(p process.Proc) {
	if m.tasks == 0 {
		m.cpu.Serve(p, m.works.Draw(m.work))
		return
	}
	var ids [4]process.ID
	for i := range m.tasks {
		ids[i] = p.Go(m.task)
	}
	began := p.Now()
	p.JoinAny(ids[:m.tasks]...)
	m.first.Add(p.Now() - began)
	p.JoinAll(ids[:m.tasks]...)
	m.last.Add(p.Now() - began)
}

func (m *computer) task(p process.Proc) { p.Sleep(m.works.Draw(m.work)) }
