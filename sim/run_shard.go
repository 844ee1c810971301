package sim

import "github.com/lockstep/lockstep/sim/internal/shard"

// A Shard is one of Count parts of a run, which can go to different machines. The
// replications, or the antithetic pairs, are dealt to the shards in turn. The zero
// Shard is the whole run.
type Shard struct {
	Index int // from 0
	Count int
}

// ParseShard reads "I/N", or finds the shard of this process in its environment.
//
// In a Slurm job array, "auto" numbers the tasks from 0, whatever their first index
// and step. So does "auto/N" in an array of N tasks. In a smaller one, as when some
// tasks are submitted again, it gives task I the shard I/N.
//
// A Kubernetes Indexed Job does not tell its size, so there it is "auto/N",
// or "auto" with N in the variable LOCKSTEP_SHARDS.
func ParseShard(text string) (Shard, error) {
	s, err := shard.Parse(text)
	return Shard(s), err
}

// Set parses a shard as [ParseShard] does, so that a *Shard is a [flag.Value].
func (s *Shard) Set(text string) (err error) {
	*s, err = ParseShard(text)
	return err
}

// String returns "I/N", or nothing for the zero Shard.
func (s Shard) String() string { return shard.Shard(s).String() }
