// Package models has a small model for each corner that random models seldom reach. To add
// one, mark it: the tests find it, and compare its lanes with its source.
//
// A model must end without a horizon, and must not fail on the values that randprog.Model allows.
package models

import "github.com/lockstep/lockstep/sim"

// A clock runs a fixed number of events, one after another.
type clock struct{ ticks int }

func (c *clock) start(s *sim.Sim) {
	c.ticks = 0
	s.Schedule(0, 0, 0)
}

func (c *clock) tick(s *sim.Sim, delay float64, id int) {
	if c.ticks++; c.ticks < 150 {
		s.Schedule(delay, 0, id)
	}
}
