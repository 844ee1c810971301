// Package shard divides a run's replications among machines.
package shard

import (
	"fmt"
	"math"
)

// A Shard is one of Count parts of a run. It converts from a sim.Shard.
//
// A replication has a number in the whole run, and an index in its shard. Both count from 0.
// The replications, or the antithetic pairs, are dealt to the shards in turn.
type Shard struct {
	Index int
	Count int // 0 for the whole run
}

// MaxCount is the largest number of shards.
const MaxCount = math.MaxInt32

// IsValid reports whether s is the zero Shard, or has an Index below a Count of at most [MaxCount].
func (s Shard) IsValid() bool {
	return s == Shard{} || 0 <= s.Index && s.Index < s.Count && s.Count <= MaxCount
}

// String returns "I/N", or nothing for the zero Shard.
func (s Shard) String() string {
	if s == (Shard{}) {
		return ""
	}
	return fmt.Sprintf("%d/%d", s.Index, s.Count)
}

// Replication returns the number of the replication that has an index in the shard.
func (s Shard) Replication(index int, antithetic bool) int {
	count := max(s.Count, 1)
	if antithetic {
		return (index/2*count+s.Index)*2 + index%2
	}
	return index*count + s.Index
}

// Size returns how many of a run's replications belong to the shard.
func (s Shard) Size(replications int, antithetic bool) int {
	if antithetic {
		return 2 * s.Size(replications/2, false)
	}
	if replications <= s.Index {
		return 0
	}
	return (replications-s.Index-1)/max(s.Count, 1) + 1
}
