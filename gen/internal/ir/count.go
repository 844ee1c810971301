package ir

import "github.com/lockstep/lockstep/internal/exit"

// A Counter counts how often each lane enters a kernel's blocks. It emits code
// for a Counting target only.
type Counter struct {
	b      *Builder
	counts Memory
	lanes  Int
}

// Counter declares the counts. A kernel that has them gets one more form.
func (b *Builder) Counter() Counter {
	return Counter{
		b, b.Slice("Counts", Uint64s, "block by block, a count a lane; if it is there, the pure-Go form adds to it"),
		b.Param("CountedLanes", "the lanes in Counts"),
	}
}

// Count notes that a lane enters a block, if it is active.
func (c Counter) Count(block exit.Block, lane Int, active Mask) {
	b := c.b
	if !b.Counting {
		return
	}
	count := c.counts.At(c.lanes.Mul(b.Int(int64(len(b.f.Counted)))).Add(lane))
	count.Set(count.Int().Add(active.Bits()))
	b.f.Counted = append(b.f.Counted, block)
}
