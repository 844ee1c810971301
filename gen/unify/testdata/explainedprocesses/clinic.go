// Package explainedprocesses is the input for unify -explain on a model of processes. Each line that must
// get a note has a comment that starts with "want".
package explainedprocesses

import (
	"github.com/lockstep/lockstep/process"
	"github.com/lockstep/lockstep/random"
)

//lockstep:unify
type Clinic struct {
	process.Model
	Means        [20]float64
	doctor       process.Resource
	gaps, visits random.Stream
}

func (c *Clinic) Main(p process.Proc) {
	for {
		p.Sleep(c.gaps.Exponential(1))
		process.GoWith(p, c.patient, int(p.Now())&15)
	}
}

func (c *Clinic) patient(p process.Proc, kind int) {
	c.doctor.Acquire(p)
	defer c.doctor.Release(p)
	mean := c.Means[kind]               // want gather: c.Means
	p.Sleep(c.visits.Exponential(mean)) // want not drawn ahead: the stream visits
	p.Sleep(c.visits.Triangular(0, 1, 2))
}
