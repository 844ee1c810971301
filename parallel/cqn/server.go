package cqn

import (
	"math"

	"github.com/lockstep/lockstep/parallel"
	"github.com/lockstep/lockstep/random"
)

const leastService = 1

// services are the service times of one class of job at one server.
type services struct {
	stream      random.Stream
	mean, ahead float64
	precompute  bool
}

func (n *Network) services(id parallel.ID, class uint64) services {
	s := services{stream: n.stream(id, class), mean: n.Service, precompute: n.Precompute}
	s.take()
	return s
}

func (s *services) take() float64 {
	service := s.ahead
	s.ahead = s.stream.ShiftedExponential(leastService, s.mean)
	return service
}

// least returns what the server knows of the next service time: that it is at least this.
func (s *services) least() float64 {
	if s.precompute {
		return s.ahead
	}
	return leastService
}

// A fifoServer knows when a job will leave as soon as it comes, and sends it on at once.
type fifoServer struct {
	station
	services services
	free     float64 // when the last job leaves
}

func (s *fifoServer) Start(p *port) { p.SetLookahead(s.services.least()) }

func (s *fifoServer) Handle(p *port, _ parallel.ID, job Job) {
	s.receive(job)
	s.free = max(s.free, p.Now()) + s.services.take()
	p.SendAt(s.next, s.free, job)
	least := s.services.least()
	p.SetLookaheadWithin(least, s.free+least, math.Inf(1))
}

// A priorityServer is a FIFO server to the jobs of high priority. The others are served in the
// gaps, and resume where they were preempted. Such a job leaves only when its timer goes off.
type priorityServer struct {
	station
	low, high services
	free      float64 // when the last job of high priority leaves
	line      []Job   // of low priority
	due       float64 // when the first of those leaves, unless it is preempted again
}

func (s *priorityServer) Start(p *port) { s.promise(p) }

func (s *priorityServer) Handle(p *port, from parallel.ID, job Job) {
	switch {
	case from == p.ID() && p.Now() < s.due: // it has been preempted since the timer was set
		p.SendAt(from, s.due, job)
	case from == p.ID():
		p.Send(s.next, 0, job)
		if s.line = s.line[1:]; len(s.line) > 0 {
			s.begin(p)
		}
	case s.network.isHigh(job):
		s.receive(job)
		service := s.high.take()
		s.free = max(s.free, p.Now()) + service
		s.due += service
		p.SendAt(s.next, s.free, job)
	default:
		s.receive(job)
		if s.line = append(s.line, job); len(s.line) == 1 {
			s.begin(p)
		}
	}
	s.promise(p)
}

// begin takes the first job in line into service.
func (s *priorityServer) begin(p *port) {
	s.due = max(s.free, p.Now()) + s.low.take()
	p.SendAt(p.ID(), s.due, s.line[0])
}

func (s *priorityServer) promise(p *port) {
	least, latest := s.high.least(), s.due
	if len(s.line) == 0 {
		least, latest = min(least, s.low.least()), math.Inf(1)
	}
	p.SetLookaheadWithin(least, min(s.free+least, latest), latest)
}
