package ir

import (
	"slices"

	"github.com/lockstep/lockstep/internal/kernel/exit"
)

// A Counter counts, for a profile, how often each lane enters a kernel's blocks. A block here is a
// branch or a loop body that the kernel's source names in a call of [Counter.Branch] or
// [Counter.Loop]. Those calls emit code only if [Target.Counting] is set.
type Counter struct {
	b      *Builder
	counts Memory // indexed by block*lanes + lane, where block is an index in Func.Counted
	lanes  Int
}

// Counter declares the frame's fields for block counts. A kernel that calls it, and counts at least
// one block, is also compiled in a counting pure-Go form, which profiles use.
func (b *Builder) Counter() Counter {
	b.f.HasCounter = true
	return Counter{
		b, b.Slice("Counts", Uint64s, "a count for each block and lane; if it is not nil, the pure-Go form adds to it"),
		b.Param("CountedLanes", "the number of lanes in Counts"),
	}
}

// Branch counts an entry of the given lane into the named block, if that lane is active.
func (c Counter) Branch(name string, lane Int, active Mask) {
	c.count(exit.Block{Name: name}, lane, active)
}

// Loop is like Branch, for a block that starts a loop iteration.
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
