package main

//go:generate go tool unify

import "github.com/lockstep/lockstep/random"

// A Queue is one replication of a single server, whose mean service time is 1.
type Queue struct {
	arrivals, services random.Stream
}

// MeanWait returns the mean time that the given number of customers wait for the server.
//
// The first directive below generates QueueLanes, whose MeanWait runs this method in many lanes at
// once. It takes a slice with a load for each lane. The second directive says that customers is
// the same in all lanes, so that parameter stays a single int.
//
//lockstep:unify
//lockstep:shared customers
func (q *Queue) MeanWait(load float64, customers int) float64 {
	var wait, total float64
	for range customers {
		total += wait
		wait = max(0, wait+q.services.Exponential(1)-q.arrivals.Exponential(1/load))
	}
	return total / float64(customers)
}
