package engine

import (
	"math"

	"github.com/lockstep/lockstep/sim"
)

// sharing is the state of a station with processor sharing. All its customers are served at one speed, so one
// number, the virtual time, says how much service each has had since any moment. A customer finishes when the
// virtual time has grown by its service time, and only the first to finish has an event.
type sharing struct {
	jobs    sim.PriorityLine[job] // the first to finish goes first
	working sim.Level             // the servers that are in use
	virtual float64               // the virtual time at the last update
	updated float64               // the time of that update

	scheduled int     // the customer who has an event, or nobody
	due       float64 // the time of that event
}

// A job is a customer, and the virtual time at which it finishes.
type job struct {
	customer int
	finish   float64
}

// complete removes the first job, whose event is running. Setting the virtual time from the job keeps rounding
// errors from separating the jobs that finish together.
func (sh *sharing) complete(s *sim.Sim) {
	sh.virtual, sh.updated, sh.scheduled = sh.jobs.Pop().finish, s.Now(), nobody
}

// update must follow each event at the station. It adds the customer started, unless that is nobody, and
// schedules the next completion for the given number of servers.
func (sh *sharing) update(s *sim.Sim, servers float64, started waiter) {
	switch n := float64(sh.jobs.Len()); {
	case n == 0:
		sh.virtual = 0 // which keeps its precision
	case sh.scheduled != nobody && sh.due == s.Now():
		sh.virtual = sh.jobs.At(0).finish
	default:
		sh.virtual += float64((s.Now()-sh.updated)*sh.working.Value()) / n
	}
	if sh.scheduled != nobody {
		s.Cancel(complete, sh.scheduled)
	}
	if started.customer != nobody {
		finish := sh.virtual + started.work
		sh.jobs.Push(-finish, job{started.customer, finish})
	}
	n := float64(sh.jobs.Len())
	sh.updated, sh.scheduled = s.Now(), nobody
	sh.working.Set(s, min(n, servers))
	if n == 0 {
		return
	}
	first, delay := sh.jobs.At(0), 0.0
	if rest := first.finish - sh.virtual; rest > 0 {
		delay = float64(rest*n) / sh.working.Value() // +Inf without a server
	}
	if delay <= math.MaxFloat64 {
		sh.scheduled, sh.due = first.customer, s.Now()+delay
		s.ScheduleRankedAt(sh.due, complete, first.customer, completeRank)
	}
}
