package main

//go:generate go tool unify

import "github.com/lockstep/lockstep/random"

// A Queue is one replication of a single server, whose mean service time is 1.
type Queue struct {
	arrivals, services random.Stream
}

// MeanWait returns the mean time that the given number of customers wait for the server.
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
