package queue

import (
	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/internal/kernel/exit"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/unified"
)

// Profile starts the queue's profiles, unless it has them already. It also sets c.ISA to pure Go
// for good, because only that form of the kernels in package asm counts the basic blocks that it
// enters.
func (c *Core) Profile() (deleteMin, insert *unified.Profile) {
	if c.DeleteProfile == nil {
		c.ISA, c.DeleteProfile, c.InsertProfile = cpufeat.Go, new(unified.Profile), new(unified.Profile)
	}
	return c.DeleteProfile, c.InsertProfile
}

// StartCounting prepares one kernel call to be profiled. counts and width point to fields of the
// kernel's frame, the struct of its arguments. It sets *counts to a zero counter for each basic
// block and lane, and *width to the number of lanes. After the kernel has run, call record with the
// lanes that took part: it adds the counters to p, and turns counting off.
func (c *Core) StartCounting(p *unified.Profile, blocks []exit.Block, counts *[]uint64, width *int64) (record func(lanes.Mask)) {
	*counts, *width = make([]uint64, len(blocks)*c.Width), int64(c.Width)
	return func(active lanes.Mask) {
		// unified.Block is defined from exit.Block. An alias would change the released API.
		converted := make([]unified.Block, len(blocks))
		for i, block := range blocks {
			converted[i] = unified.Block(block)
		}
		p.Record(active, converted, *counts)
		*counts = nil
	}
}
