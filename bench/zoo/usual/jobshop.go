package usual

import (
	"fmt"

	"github.com/lockstep/lockstep/bench/zoo/jobshop"
)

// A job follows one of jobshop.Routes, and step is the index of its current task there.
type job struct{ route, step int }

func (j job) task() jobshop.Task { return jobshop.Routes[j.route][j.step] }

// Jobshop simulates the model of package jobshop.
func Jobshop(replication int, record Recorder) int64 {
	const arrival, taskDone kind = 0, 1
	const gap = 0.25
	var (
		r        = newRand(replication)
		events   eventList[job]
		stations [len(jobshop.Machines)]station[job]
		delay    [3]tally // the wait before each task, by route
	)
	for i, machines := range jobshop.Machines {
		stations[i].servers = machines
	}
	start := func(j job, waited float64) {
		delay[j.route].add(waited)
		events.schedule((r.ExpFloat64()+r.ExpFloat64())*j.task().Mean/2, taskDone, j)
	}

	events.schedule(gap*r.ExpFloat64(), arrival, job{})
	for e := events.next(jobshop.Horizon); e != nil; e = events.next(jobshop.Horizon) {
		j := e.subject
		if e.kind == arrival {
			events.schedule(gap*r.ExpFloat64(), arrival, job{})
			if u := r.Float64(); u >= 0.8 {
				j.route = 2
			} else if u >= 0.3 {
				j.route = 1
			}
		} else {
			if next, ok := stations[j.task().Station].release(events.now); ok {
				start(next.customer, events.now-next.since)
			}
			j.step++
		}
		if j.step < len(jobshop.Routes[j.route]) && stations[j.task().Station].join(events.now, j) {
			start(j, 0)
		}
	}

	for i := range stations {
		stations[i].report(jobshop.Horizon, metricsOf(fmt.Sprintf("stations[%d]", i)), record)
	}
	for i := range delay {
		record(fmt.Sprintf("delay[%d]", i), delay[i].mean())
	}
	return events.ran
}
