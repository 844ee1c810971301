package cqn

import (
	"math"

	"github.com/lockstep/lockstep/parallel"
	"github.com/lockstep/lockstep/random"
)

// minService is the constant part of every service time.
const minService = 1

// serviceTimes is the sequence of service times for one class of jobs at one server. It always
// draws one time in advance. [Network.Precompute] only decides whether lowerBound reveals it.
type serviceTimes struct {
	stream     random.Stream
	mean, next float64 // next is the time that has been drawn in advance
	precompute bool
}

func (n *Network) newServiceTimes(id parallel.ID, class uint64) serviceTimes {
	s := serviceTimes{stream: n.stream(id, class), mean: n.Service, precompute: n.Precompute}
	s.draw() // only to fill s.next
	return s
}

// draw returns the service time that was drawn in advance, and draws the one after it.
func (s *serviceTimes) draw() float64 {
	service := s.next
	s.next = s.stream.ShiftedExponential(minService, s.mean)
	return service
}

// lowerBound returns the lower bound on the next service time that the server may use as lookahead.
func (s *serviceTimes) lowerBound() float64 {
	if s.precompute {
		return s.next
	}
	return minService
}

// A fifoServer knows a job's departure time as soon as the job arrives, so it sends the job on at
// once, with the departure time as its timestamp.
type fifoServer struct {
	station
	services serviceTimes
	idleAt   float64 // when the last job so far departs
}

func (s *fifoServer) Start(p *port) { p.SetLookahead(s.services.lowerBound()) }

func (s *fifoServer) Handle(p *port, _ parallel.ID, job Job) {
	s.receive(job)
	s.idleAt = max(s.idleAt, p.Now()) + s.services.draw()
	p.SendAt(s.next, s.idleAt, job)
	minNext := s.services.lowerBound()
	p.SetLookaheadWithin(minNext, s.idleAt+minNext, math.Inf(1))
}

// A priorityServer treats the jobs of high priority as a fifoServer does. It serves the jobs of low
// priority in the gaps, and resumes one where it was preempted. The departure time of such a job is
// not known in advance, so the server sets a timer, which is a message to itself, and sends the job
// on only when the timer expires.
type priorityServer struct {
	station
	low, high  serviceTimes
	highDoneAt float64 // when the last job of high priority so far departs
	line       []Job   // the jobs of low priority, starting with the one in service
	lowDoneAt  float64 // when line[0] departs, unless it is preempted again; meaningless if line is empty
}

func (s *priorityServer) Start(p *port) { s.declareLookahead(p) }

func (s *priorityServer) Handle(p *port, from parallel.ID, job Job) {
	switch {
	case from == p.ID() && p.Now() < s.lowDoneAt: // the job has been preempted since the timer was set
		p.SendAt(from, s.lowDoneAt, job)
	case from == p.ID(): // the timer has expired, and the job is done
		p.Send(s.next, 0, job)
		s.line = s.line[1:]
		if len(s.line) > 0 {
			s.startLowService(p)
		}
	case s.network.isHigh(job):
		s.receive(job)
		service := s.high.draw()
		s.highDoneAt = max(s.highDoneAt, p.Now()) + service
		s.lowDoneAt += service
		p.SendAt(s.next, s.highDoneAt, job)
	default:
		s.receive(job)
		s.line = append(s.line, job)
		if len(s.line) == 1 {
			s.startLowService(p)
		}
	}
	s.declareLookahead(p)
}

// startLowService starts to serve the first job in line, and sets the timer for its departure.
func (s *priorityServer) startLowService(p *port) {
	s.lowDoneAt = max(s.highDoneAt, p.Now()) + s.low.draw()
	p.SendAt(p.ID(), s.lowDoneAt, s.line[0])
}

// declareLookahead promises the earliest time of the next departure that has not been sent yet. The
// departing job is either one yet to arrive, or the job of low priority in service.
func (s *priorityServer) declareLookahead(p *port) {
	minNext, latest := s.high.lowerBound(), s.lowDoneAt
	if len(s.line) == 0 {
		minNext, latest = min(minNext, s.low.lowerBound()), math.Inf(1)
	}
	p.SetLookaheadWithin(minNext, min(s.highDoneAt+minNext, latest), latest)
}
