package cqn

import (
	"math/bits"

	"github.com/lockstep/lockstep/internal/numeric/checksum"
	"github.com/lockstep/lockstep/parallel"
	"github.com/lockstep/lockstep/random"
)

type port = parallel.Port[Job]

// A station is what switches and servers have in common.
type station struct {
	network *Network
	next    parallel.ID // of a server
	jobs    uint64      // a checksum of those that have come
	steps   int64       // of work for each
	product uint64      // of that work, kept so that it is done
}

func (s *station) receive(job Job) {
	s.jobs = checksum.Lane(s.jobs, uint64(job))
	s.product = work(s.product, s.steps)
}

const switchDelay = 1

// A router is a switch.
type router struct {
	station
	queue  int
	routes random.Stream
	routed uint
}

func (r *router) Start(p *port) {
	p.SetLookahead(switchDelay)
	for job := r.queue; job < r.network.Jobs; job += r.network.Switches {
		r.route(p, Job(job))
	}
}

func (r *router) Handle(p *port, _ parallel.ID, job Job) {
	r.receive(job)
	r.route(p, job)
	if r.routed++; r.queue == 0 && r.routed%64 == 0 && r.network.Progress != nil {
		r.network.Progress(p.Now())
	}
}

func (r *router) route(p *port, job Job) {
	queue, _ := bits.Mul64(r.routes.Uint64(), uint64(r.network.Switches))
	p.Send(r.network.switchOf(int(queue))+1, switchDelay, job)
}
