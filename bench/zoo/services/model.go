// Package services is a call graph with thread pools, timeouts, retries, shared processors and an
// autoscaler. Time is in milliseconds.
package services

import (
	"context"
	"math"

	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

//go:generate go tool unify

const (
	arrive sim.Kind = iota
	cpuDone
	timeout
	retry
	scale
	podReady
	sample
	failedCall
)

// The sizes of the pool of calls, and of the series of queue lengths.
const (
	Slots   = 2048 // calls alive at once
	Windows = 60
)

// A call is one attempt at one service, or the client's request (service 0).
type call struct {
	service, parent, child, step, tries, nextFree int
	began                                         float64
}

type job struct {
	tag float64
	id  int
}

// A Service has a pool of threads, which share the processors of its pods.
type Service struct {
	Name          string `sim:",label"`
	Work          random.Distribution
	Calls         []int
	Threads, Pods int // threads per pod
	MaxPods       int
	Timeout       float64

	busy, starting      int
	backlog             sim.Line[int]
	cpu                 sim.PriorityLine[job]
	virtual, last, used float64
	works               random.Stream
	queue, pods         sim.Level
}

// A Mesh is services that call each other. The first stands for the clients.
//
//lockstep:unify
type Mesh struct {
	Services     []Service
	Rate, Spike  float64 // per ms; the spike multiplies it from 20 s to 40 s
	Tries        int
	Backoff, Lag float64

	arrivals, jitter random.Stream
	calls            [Slots]call
	free, fresh      int
	latency          sim.Histogram `sim:",p99,count"`
	failed, retries  sim.Counter
	queueAt          [Windows]sim.Tally
}

func (m *Mesh) alloc(c call) int {
	id := m.free
	if id != 0 {
		m.free = m.calls[id].nextFree
	} else {
		m.fresh++
		id = m.fresh
	}
	m.calls[id] = c
	return id
}

// Start schedules the first arrival, scaling decision and sample.
func (m *Mesh) Start(s *sim.Sim) {
	for i := range m.Services {
		m.Services[i].pods.Set(s, float64(m.Services[i].Pods))
	}
	s.Schedule(0, arrive, 0)
	s.Schedule(2000, scale, 0)
	s.Schedule(500, sample, 0)
}

func (v *Service) advance(s *sim.Sim) {
	if n := v.cpu.Len(); n > 0 {
		cores := float64(min(n, v.Pods))
		v.virtual += (s.Now() - v.last) * cores / float64(n)
		v.used += (s.Now() - v.last) * cores
	}
	v.last = s.Now()
}

func (v *Service) dispatch(s *sim.Sim, i int) {
	v.advance(s)
	for v.busy < v.Threads*v.Pods && v.backlog.Len() > 0 {
		v.busy++
		tag := v.virtual + v.works.Draw(v.Work)
		v.cpu.Push(-tag, job{tag, v.backlog.Pop()})
	}
	v.queue.Set(s, float64(v.backlog.Len()))
	if n := v.cpu.Len(); n > 0 {
		s.Reschedule(max(0, v.cpu.At(0).tag-v.virtual)*float64(n)/float64(min(n, v.Pods)), cpuDone, i)
	}
}

// proceed makes a call's next downstream attempt, or returns it to its caller.
func (m *Mesh) proceed(s *sim.Sim, id int) {
	c := &m.calls[id]
	calls := m.Services[c.service].Calls
	if c.step == len(calls) {
		m.finish(s, id, true)
		return
	}
	to := calls[c.step]
	c.tries++
	c.child = m.alloc(call{service: to, parent: id})
	m.Services[to].backlog.Push(c.child)
	m.Services[to].dispatch(s, to)
	s.Schedule(m.Services[to].Timeout, timeout, id)
}

func (m *Mesh) finish(s *sim.Sim, id int, ok bool) {
	c := m.calls[id]
	m.calls[id].nextFree, m.free = m.free, id
	if c.service == 0 {
		m.latency.Add(s.Now() - c.began)
		if !ok {
			m.failed.Inc()
		}
		return
	}
	m.Services[c.service].busy--
	m.Services[c.service].dispatch(s, c.service)
	if c.parent == 0 { // the caller gave up
		return
	}
	s.Cancel(timeout, c.parent)
	if ok {
		m.calls[c.parent].step++
		m.calls[c.parent].tries = 0
		s.Schedule(0, retry, c.parent)
	} else {
		s.Schedule(0, failedCall, c.parent)
	}
}

func (m *Mesh) failure(s *sim.Sim, id int) {
	if tries := m.calls[id].tries; tries < m.Tries {
		m.retries.Inc()
		s.Schedule(m.jitter.Uniform(0, m.Backoff*random.Pow(2, float64(tries))), retry, id)
	} else {
		m.finish(s, id, false)
	}
}

// Handle runs an event of a call, of the autoscaler or of the sampler.
func (m *Mesh) Handle(s *sim.Sim, e sim.Event) {
	switch e.Kind {
	case arrive:
		rate := m.Rate
		if s.Now() > 20000 && s.Now() < 40000 {
			rate *= m.Spike
		}
		s.Schedule(m.arrivals.Exponential(1/rate), arrive, 0)
		m.proceed(s, m.alloc(call{began: s.Now()}))
	case cpuDone:
		v := &m.Services[e.ID]
		v.advance(s)
		id := v.cpu.Pop().id
		v.dispatch(s, e.ID)
		m.proceed(s, id)
	case timeout:
		m.calls[m.calls[e.ID].child].parent = 0
		m.failure(s, e.ID)
	case failedCall:
		m.failure(s, e.ID)
	case retry:
		m.proceed(s, e.ID)
	case scale:
		for i := range m.Services {
			v := &m.Services[i]
			v.advance(s)
			want := min(v.MaxPods, max(1, int(math.Ceil(v.used/2000/0.6))))
			v.used = 0
			for ; v.Pods+v.starting < want; v.starting++ {
				s.Schedule(m.Lag, podReady, i)
			}
			if want < v.Pods {
				v.Pods--
				v.pods.Add(s, -1)
				v.dispatch(s, i)
			}
		}
		s.Schedule(2000, scale, 0)
	case podReady:
		v := &m.Services[e.ID]
		v.advance(s)
		v.Pods, v.starting = v.Pods+1, v.starting-1
		v.pods.Add(s, 1)
		v.dispatch(s, e.ID)
	case sample:
		m.queueAt[int(s.Now()/1000)%Windows].Add(m.Services[1].queue.Value())
		s.Schedule(1000, sample, 0)
	}
}

// Run simulates one minute of three services in each replication.
func Run(o sim.Options) (*sim.Result, error) {
	o.Horizon = 60_000
	return sim.Run(context.Background(), Mesh{Rate: 0.2, Spike: 1.5, Tries: 2, Backoff: 20, Lag: 3000, Services: []Service{
		{Name: "client", Calls: []int{1}},
		{Name: "front", Work: random.Lognormal(5, 4), Calls: []int{2, 3}, Threads: 8, Pods: 2, MaxPods: 6, Timeout: 400},
		{Name: "auth", Work: random.Exponential(1.5), Threads: 8, Pods: 1, MaxPods: 3, Timeout: 50},
		{Name: "db", Work: random.Lognormal(6, 8), Threads: 8, Pods: 3, MaxPods: 6, Timeout: 120},
	}}, o)
}
