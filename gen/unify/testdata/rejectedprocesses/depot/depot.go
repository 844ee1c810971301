// Package depot has a process that cannot be compiled, outside the model's package.
package depot

import "github.com/lockstep/lockstep/process"

type Depot struct{ stock map[int]int }

func (d *Depot) Run(p process.Proc) {
	d.stock[0]++ // want a map
	var gate process.Resource
	gate.Acquire(p)             // want keep it in a field of the model
	p.Go(func(process.Proc) {}) // want a function literal as a process
}
