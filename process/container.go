package process

import (
	"fmt"
	"math"

	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
	"github.com/lockstep/lockstep/internal/kernel/procrt"
	"github.com/lockstep/lockstep/sim"
)

// A Container holds an amount of something, such as fuel or money. It starts empty; [Container.SetLevel] can fill it.
//
// A Container in the field tank reports tank.level, its mean level. For those who get, it reports tank.get.queue, the mean
// length of their line, and tank.get.wait, the mean wait of the calls that have succeeded. tank.put.queue
// and tank.put.wait are the same for those who put.
type Container struct {
	// Capacity is the most that it can hold, or 0 for no limit. It must not change once the container is in use.
	Capacity float64

	level    sim.Level
	get, put line
	home     procrt.Home
}

// Level returns the amount that it holds.
func (c *Container) Level() float64 { return c.level.Value() }

// Get waits until it can take an amount, all at once. It panics if the amount is negative or more than the Capacity.
func (c *Container) Get(p Proc, amount float64) bool {
	c.checkAmount(p, amount)
	if !c.get.await(p, "waits to get from", intrinsic.Address(c), func(isFirst bool) bool { return isFirst && amount <= c.Level() }) {
		return false
	}
	c.setLevel(p, c.Level()-float64(amount)) // the conversion prevents a fused multiply-add
	return true
}

// Put waits until it can add an amount, all at once. It panics if the amount is negative or more than the Capacity.
func (c *Container) Put(p Proc, amount float64) bool {
	c.checkAmount(p, amount)
	if !c.put.await(p, "waits to put into", intrinsic.Address(c), func(isFirst bool) bool { return isFirst && amount <= c.limit()-c.Level() }) {
		return false
	}
	c.setLevel(p, min(c.Level()+float64(amount), c.limit())) // the sum may round to more than the limit
	return true
}

// SetLevel replaces the amount that it holds, without waiting. It panics if the level is negative or more than the Capacity.
func (c *Container) SetLevel(p Proc, level float64) {
	c.checkAmount(p, level)
	c.setLevel(p, level)
}

func (c *Container) setLevel(p Proc, level float64) {
	c.level.Set(p.sim, level)
	c.get.wakeFirst(p.scheduler)
	c.put.wakeFirst(p.scheduler)
}

func (c *Container) limit() float64 {
	if c.Capacity == 0 {
		return math.MaxFloat64
	}
	return c.Capacity
}

func (c *Container) checkAmount(p Proc, amount float64) {
	p.checkNotCopied(c.home, intrinsic.Address(c))
	switch {
	case !(c.Capacity >= 0):
		p.blame(intrinsic.Address(c))
		panic(fmt.Sprintf("process: the Capacity is %v; use a positive number, or 0 for no limit", c.Capacity))
	case !(amount >= 0 && amount <= math.MaxFloat64):
		p.blame(intrinsic.Address(c))
		panic(fmt.Sprintf("process: the amount is %v; use a finite one of 0 or more", amount))
	case amount > c.limit():
		p.blame(intrinsic.Address(c))
		panic(fmt.Sprintf("process: the amount is %v, but the container can never hold more than %v; use less, or raise its Capacity", amount, c.Capacity))
	}
}
