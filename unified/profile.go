package unified

import (
	"slices"

	"github.com/lockstep/lockstep/internal/kernel/exit"
	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/lanes"
)

// A Profiler is a queue that can count what its lanes do. The queues of packages heap, orderedlist,
// skew, splay and skiplist implement it.
type Profiler interface {
	// Profile makes the queue record each later DeleteMin and Insert. From then on it may run a
	// separate, slower form of its code, with the same results. In the profile of DeleteMin, only
	// the lanes that had an event count as active. Calling Profile again returns the same two
	// profiles.
	Profile() (deleteMin, insert *Profile)
}

// A Block is a basic block of unified code: the entry, one side of a branch, or the body of a loop.
// It is a struct with two fields:
//
//	Name string // what the block does, or where it is in the source
//	Loop bool   // whether it is the body of a loop, so that each entry is an iteration
//
// The fields are declared in an internal package, because the kernels list their blocks too, and
// cannot import this one.
type Block exit.Block

// A BlockCount says how often lanes entered a block.
type BlockCount struct {
	Block
	Entries uint64 // the total over all lanes and calls
	Rounds  uint64 // the entries of the lane that has the most in each call, summed over the calls
}

// A Profile accumulates the block counts of the calls of one operation. The zero Profile is empty.
//
// A lane's loop count is the number of times that it enters the body of any loop in one call.
// Chuang, Rego and Mathur call it E. Unified code takes as long as the lane with the highest loop
// count, which they call 𝓔.
type Profile struct {
	Calls  int // the calls that had an active lane
	Blocks []BlockCount

	// Each call adds one term to each of these sums.
	meanSum      float64 // the mean loop count of the active lanes
	maxSum       float64 // the highest loop count of any lane
	vectorMaxSum float64 // the highest loop count in an active lane's vector, averaged over the active lanes
}

// Record adds one call to the profile. entries[b*active.Width()+lane] is the number of times that a
// lane entered blocks[b]. A call with no active lane is ignored.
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

	var sum, vectorMax uint64
	for lane := range active.Active() {
		first := lane - lane%layout.Line
		sum, vectorMax = sum+loops[lane], vectorMax+slices.Max(loops[first:min(first+layout.Line, width)])
	}
	p.Calls++
	p.meanSum += float64(sum) / count
	p.maxSum += float64(slices.Max(loops))
	p.vectorMaxSum += float64(vectorMax) / count
}

// MeanLoops returns the mean loop count of an active lane, averaged over the calls.
func (p *Profile) MeanLoops() float64 { return p.meanSum / float64(max(p.Calls, 1)) }

// MaxLoops returns the maximum loop count over all lanes, averaged over the calls.
func (p *Profile) MaxLoops() float64 { return p.maxSum / float64(max(p.Calls, 1)) }

// Efficiency returns MeanLoops divided by MaxLoops. If all lanes ran in lockstep, this is the
// fraction of the time in loops that a lane would spend working and not waiting. It is 1 if no loop
// ran.
func (p *Profile) Efficiency() float64 { return ratio(p.meanSum, p.maxSum) }

// VectorEfficiency is like Efficiency, but a lane waits only for the others in its vector of eight,
// as it does with AVX-512.
func (p *Profile) VectorEfficiency() float64 { return ratio(p.meanSum, p.vectorMaxSum) }

// ratio returns part/whole, or 1 if whole is 0.
func ratio(part, whole float64) float64 {
	if whole == 0 {
		return 1
	}
	return part / whole
}
