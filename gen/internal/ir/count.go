package ir

import (
	"slices"

	"github.com/lockstep/lockstep/internal/kernel/exit"
)

// A Counter counts how often each lane enters a kernel's blocks. It emits code
// for a Counting target only.
type Counter struct {
	b      *Builder
	counts Memory
	lanes  Int
}

// Counter declares the counts. A kernel that has them gets one more form.
func (b *Builder) Counter() Counter {
	b.f.Counts = true
	return Counter{
		b, b.Slice("Counts", Uint64s, "block by block, a count a lane; if it is there, the pure-Go form adds to it"),
		b.Param("CountedLanes", "the lanes in Counts"),
	}
}

// Branch notes that a lane enters a block, if it is active.
func (c Counter) Branch(name string, lane Int, active Mask) {
	c.count(exit.Block{Name: name}, lane, active)
}

// Loop is Branch for a block that starts an iteration.
func (c Counter) Loop(name string, lane Int, active Mask) {
	c.count(exit.Block{Name: name, Loop: true}, lane, active)
}

func (c Counter) count(block exit.Block, lane Int, active Mask) {
	b := c.b
	if !b.Counting {
		return
	}
	if !slices.Contains(b.f.Counted, block) {
		b.f.Counted = append(b.f.Counted, block)
	}
	count := c.counts.At(c.lanes.Mul(b.Int(int64(slices.Index(b.f.Counted, block)))).Add(lane))
	count.Set(count.Int().Add(active.Bits()))
}
