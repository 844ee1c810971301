package process

import (
	"fmt"
	"math"

	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
	"github.com/lockstep/lockstep/internal/kernel/procrt"
	"github.com/lockstep/lockstep/sim"
)

// A SharedServer serves all its jobs at once, by processor sharing. Nobody waits in line, and priorities have no effect.
// While it has n jobs, each is served at the rate min(1, Servers/n).
//
// A SharedServer in the field cpu reports cpu.utilization, the busy share of its servers; cpu.jobs, the mean
// number of jobs; and cpu.stay, the mean duration of the calls that have succeeded.
type SharedServer struct {
	// Servers is the number of processors; 0 means 1. It must not change once the server is in use.
	Servers int

	// All jobs get the same service, so one number, served, tracks them all. A job is done when that reaches its
	// finish, and the queue has the jobs by rising finish, as minus their priority. Only the first has a timer.
	waitQueue
	served, since float64      // the service that a job would have had from the start of the busy period until the time since
	timed         continuation // the job with the timer, or 0

	utilization, jobs sim.Level
	stay              sim.Tally
	home              procrt.Home
}

// Jobs returns the number of jobs that are being served.
func (s *SharedServer) Jobs() int { return int(s.jobs.Value()) }

// Serve waits until a job is done. Its work is the time that it would take alone. If it fails, the job leaves,
// and [Proc.Remaining] has the rest of the work. A job that is done exactly at its time limit succeeds.
// Serve panics unless the work is finite and 0 or more.
func (s *SharedServer) Serve(p Proc, work float64) bool {
	intrinsic.Use(sharedServers)
	s.check(p, work)
	t, point, arrived := &p.scheduler.table, intrinsic.NewPoint(intrinsic.Always), p.Now()
	p.beginWait(point, "is served by", intrinsic.Address(s))
	s.catchUp(p)
	finish := s.served + float64(work) // the conversion prevents a fused multiply-add
	s.add(t, p.continuation(point), -finish)
	s.changeJobs(p, 1)

	p.suspend(point)

	s.catchUp(p)
	if !p.hasFailed() {
		s.served, s.timed = finish, 0 // exactly, so that jobs with the same finish end at the same time
	} else if finish <= s.served {
		p.scheduler.running &^= byTimer // the time limit has fired just before the completion would have
	}
	ok := p.endWait(point, max(finish-s.served, 0))
	if ok {
		s.stay.Add(p.Now() - arrived)
	}
	s.remove(t, p.continuation(point))
	s.changeJobs(p, -1)
	return ok
}

func (s *SharedServer) servers() float64 { return float64(max(s.Servers, 1)) }

// slowdown returns the time that a unit of work takes.
func (s *SharedServer) slowdown() float64 { return max(s.jobs.Value()/s.servers(), 1) }

// catchUp brings served up to the present.
func (s *SharedServer) catchUp(p Proc) {
	s.served, s.since = s.served+(p.Now()-s.since)/s.slowdown(), p.Now()
	if s.first() == 0 {
		s.served = 0
	}
}

// changeJobs counts a job that has come or gone, and sets the timer anew.
func (s *SharedServer) changeJobs(p Proc, change float64) {
	s.jobs.Add(p.sim, change)
	s.utilization.Set(p.sim, min(s.jobs.Value()/s.servers(), 1))
	if s.timed != 0 {
		p.sim.Cancel(completionEvent, int(s.timed))
	}
	if s.timed = s.first(); s.timed != 0 {
		finish := -p.scheduler.record(s.timed).priority
		p.sim.Schedule(max(finish-s.served, 0)*s.slowdown(), completionEvent, int(s.timed))
	}
}

func (s *SharedServer) check(p Proc, work float64) {
	p.checkNotCopied(s.home, intrinsic.Address(s))
	switch {
	case s.Servers < 0:
		p.blame(intrinsic.Address(s))
		panic(fmt.Sprintf("process: Servers is %d; use 1 or more", s.Servers))
	case !(work >= 0 && work <= math.MaxFloat64):
		p.blame(intrinsic.Address(s))
		panic(fmt.Sprintf("process: the work is %v; use a finite amount of 0 or more", work))
	}
}
