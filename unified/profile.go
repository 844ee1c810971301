package unified

import (
	"slices"

	"github.com/lockstep/lockstep/internal/kernel/exit"
	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/lanes"
)

// A Profiler is a queue that can count what its lanes do. Those of packages heap,
// orderedlist, skew, splay and skiplist are.
type Profiler interface {
	// Profile makes the queue record each later DeleteMin and Insert. From then
	// on it runs a separate, slower form of its code, with the same results.
	Profile() (deleteMin, insert *Profile)
}

// A Block is a basic block of unified code: the entry, one side of a branch, or the body of a loop.
// It is a struct with two fields:
//
//	Name string // what the block does, or where it is in the source
//	Loop bool   // whether it is the body of a loop, so that each entry is an iteration
//
// It is declared in an internal package so that the kernels, which lie below this package, can list
// their blocks with the same type.
type Block = exit.Block

// A BlockCount says how well lanes filled a block.
type BlockCount struct {
	Block
	Entries uint64 // by all lanes
	Rounds  uint64 // the most by any one lane, summed over the calls
}

// A Profile sums up the calls of one operation. The zero Profile is empty.
//
// A lane's loop count is how often it enters the body of any loop in one call,
// the E of Chuang, Rego and Mathur. Unified code takes as long as the lane with
// the highest, their 𝓔.
type Profile struct {
	Calls  int // with an active lane
	Blocks []BlockCount

	mean, most, vectorMost float64 // loop counts, summed over the calls
}

// Record adds a call in which each lane entered blocks[b] as many times as
// entries[b*active.Width()+lane] says.
func (p *Profile) Record(active lanes.Mask, blocks []Block, entries []uint64) {
	width, count := active.Width(), float64(active.Count())
	if count == 0 {
		return
	}
	loops := make([]uint64, width)
	for b, block := range blocks {
		i := slices.IndexFunc(p.Blocks, func(c BlockCount) bool { return c.Block == block })
		if i < 0 {
			i, p.Blocks = len(p.Blocks), append(p.Blocks, BlockCount{Block: block})
		}
		byLane := entries[b*width:][:width]
		p.Blocks[i].Rounds += slices.Max(byLane)
		for lane, n := range byLane {
			p.Blocks[i].Entries += n
			if block.Loop {
				loops[lane] += n
			}
		}
	}

	var sum, padded uint64
	for lane := range active.Active() {
		first := lane - lane%layout.Line
		sum, padded = sum+loops[lane], padded+slices.Max(loops[first:min(first+layout.Line, width)])
	}
	p.Calls++
	p.mean += float64(sum) / count
	p.most += float64(slices.Max(loops))
	p.vectorMost += float64(padded) / count
}

// MeanLoops returns the loop count of an average lane in an average call.
func (p *Profile) MeanLoops() float64 { return p.mean / float64(max(p.Calls, 1)) }

// MaxLoops returns the highest loop count of all lanes in an average call.
func (p *Profile) MaxLoops() float64 { return p.most / float64(max(p.Calls, 1)) }

// Efficiency returns MeanLoops over MaxLoops: the share of its time in loops that
// a lane would work, rather than wait, if all lanes ran in step. Without loops it is 1.
func (p *Profile) Efficiency() float64 { return share(p.mean, p.most) }

// VectorEfficiency is Efficiency for lanes that wait only for the others in their
// vector of eight, as they do with AVX-512.
func (p *Profile) VectorEfficiency() float64 { return share(p.mean, p.vectorMost) }

func share(part, whole float64) float64 {
	if whole == 0 {
		return 1
	}
	return part / whole
}
