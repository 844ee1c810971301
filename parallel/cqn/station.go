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
	network     *Network
	next        parallel.ID // for a server, the process to which it sends its jobs
	jobChecksum uint64      // covers the jobs that have arrived, in order
	workSteps   int64       // the steps of synthetic work for each job
	workResult  uint64      // kept so that the compiler cannot remove the work
}

// receive records the arrival of a job, and does the synthetic work for it.
func (s *station) receive(job Job) {
	s.jobChecksum = checksum.Lane(s.jobChecksum, uint64(job))
	s.workResult = work(s.workResult, s.workSteps)
}

const switchDelay = 1

// A router is the process of a switch.
type router struct {
	station
	queue  int // the index of the switch's own tandem queue
	routes random.Stream
	routed uint // the jobs handled so far, to pace the calls of Network.Progress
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
	r.routed++
	if r.queue == 0 && r.routed%64 == 0 && r.network.Progress != nil {
		r.network.Progress(p.Now())
	}
}

// route sends a job to the first server of a tandem queue that it chooses uniformly at random.
func (r *router) route(p *port, job Job) {
	queue, _ := bits.Mul64(r.routes.Uint64(), uint64(r.network.Switches))
	p.Send(r.network.switchOf(int(queue))+1, switchDelay, job)
}
