// Package state has the clock and the event list of one replication, which is what a sim.Sim
// holds. It is compiled into kernels, and package runner reads and writes it between kernel calls.
package state

//go:generate go tool unify -library

import (
	"fmt"
	"math"
	"sync/atomic"

	"github.com/lockstep/lockstep/sim/internal/compiled/event"
	"github.com/lockstep/lockstep/sim/internal/compiled/eventlist"
	"github.com/lockstep/lockstep/sim/internal/compiled/storage"
)

// A Sim is the state of a replication, apart from its model.
type Sim struct {
	Control Control
	// The pending events are in Scalar, or in Vector if Scalar is nil. Vector kernels use only Vector.
	Scalar *eventlist.Scalar
	Vector eventlist.Vector
}

// Control is the clock, and what the runner and a running replication tell each other.
type Control struct {
	Replication int
	Now         float64
	MeasureFrom float64 // when the statistics were last restarted
	// Until is the time at or after which no event runs: the runner's next pause, or else the horizon. It is -1
	// while the event list waits for maintenance (see Vector.EndEvent), and -Inf once the model has called Stop.
	Until  float64
	Events int64 // how many events have run; brought up to date only when the event loop returns to the runner

	stalledAt float64       // the last time at which an event did not advance the clock
	stalls    int           // how many events have run at stalledAt without advancing the clock
	Limit     storage.Limit // sim.Options.Limit
	Halted    *atomic.Bool  // shared by replications; true once the whole run has been halted; vector kernels do not read it
}

// Measured returns the time since the statistics were last restarted.
func (c *Control) Measured() float64 { return c.Now - c.MeasureFrom }

// Stopped reports whether the model has called Stop.
func (c *Control) Stopped() bool { return math.IsInf(c.Until, -1) }

// CountStall counts an event that has not advanced the clock. It panics if too many
// come in a row, since the replication would then never reach its horizon.
func (c *Control) CountStall() {
	if c.stalledAt != c.Now {
		c.stalledAt, c.stalls = c.Now, 0
	}
	c.stalls++
	if c.stalls > c.Limit.MaxPerInstant() {
		panic(fmt.Sprintf("sim: over %d events in a row have not advanced the clock; end the loop of zero delays, or raise Options.Limit", c.Limit.MaxPerInstant()))
	}
}

// Next returns the earliest pending event. It must not be called while an event is running. A Vector
// that needs Maintain or a refill may give the empty event although others are pending.
func (s *Sim) Next() event.Event {
	if s.Scalar != nil {
		return s.Scalar.Next()
	}
	return s.Vector.Next()
}
