package queue

import (
	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/unified"
)

// Profile starts the queue's profiles, if it has none yet. Only the pure-Go
// forms of kernels count.
func (c *Core) Profile() (deleteMin, insert *unified.Profile) {
	if c.Deletes == nil {
		c.ISA, c.Deletes, c.Inserts = cpufeat.Go, new(unified.Profile), new(unified.Profile)
	}
	return c.Deletes, c.Inserts
}

// Count gives a kernel's frame fresh counts for its blocks. Record takes them away
// again, and adds them to a profile as a call on the given lanes.
func (c *Core) Count(p *unified.Profile, blocks []unified.Block, counts *[]uint64, width *int64) (record func(lanes.Mask)) {
	*counts, *width = make([]uint64, len(blocks)*c.Width), int64(c.Width)
	return func(active lanes.Mask) {
		p.Record(active, blocks, *counts)
		*counts = nil
	}
}
