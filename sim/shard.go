package sim

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"
)

// A Shard is one of Count parts of a run, which can go to different machines. The
// replications, or the antithetic pairs, are dealt to the shards in turn. The zero
// Shard is the whole run.
type Shard struct {
	Index int // from 0
	Count int
}

const maxShards = math.MaxInt32

// ParseShard reads "I/N", or finds the shard of this process in its environment.
//
// In a Slurm job array, "auto" numbers the tasks from 0, whatever their first index
// and step. So does "auto/N" in an array of N tasks. In a smaller one, as when some
// tasks are submitted again, it gives task I the shard I/N.
//
// A Kubernetes Indexed Job does not tell its size, so there it is "auto/N",
// or "auto" with N in the variable LOCKSTEP_SHARDS.
func ParseShard(text string) (Shard, error) {
	index, count, hasCount := strings.Cut(text, "/")
	i, indexErr := parseWhole(index)
	n, countErr := parseWhole(count)
	auto := strings.EqualFold(index, "auto")
	switch {
	case auto && (!hasCount || countErr == nil && n > 0):
		s, err := findShard(n)
		if err != nil {
			return Shard{}, fmt.Errorf("the shard is %q, but %w", text, err)
		}
		return s, nil
	case indexErr != nil || countErr != nil || n == 0:
		return Shard{}, fmt.Errorf("the shard is %q; use I/N such as 0/4, or auto, or auto/N, where N is 1 or more", text)
	case i >= n:
		return Shard{}, fmt.Errorf("the shard is %q; they count from 0, so use 0/%d to %d/%[2]d", text, n, n-1)
	}
	return Shard{i, n}, nil
}

// Set is [ParseShard] for [flag.Var].
func (s *Shard) Set(text string) (err error) {
	*s, err = ParseShard(text)
	return err
}

// String returns "I/N", or nothing for the zero Shard.
func (s Shard) String() string {
	if s == (Shard{}) {
		return ""
	}
	return fmt.Sprintf("%d/%d", s.Index, s.Count)
}

func (s Shard) valid() bool {
	return s == Shard{} || 0 <= s.Index && s.Index < s.Count && s.Count <= maxShards
}

// replication returns the number of the shard's replication at a place.
func (s Shard) replication(place int, antithetic bool) int {
	count := max(s.Count, 1)
	if antithetic {
		return (place/2*count+s.Index)*2 + place%2
	}
	return place*count + s.Index
}

// share returns how many of a run's replications are the shard's.
func (s Shard) share(replications int, antithetic bool) int {
	size := observationSize(antithetic)
	if replications/size <= s.Index {
		return 0
	}
	return ((replications/size-s.Index-1)/max(s.Count, 1) + 1) * size
}

func parseWhole(text string) (int, error) {
	n, err := strconv.ParseUint(text, 10, 31)
	return int(n), err
}

func wholeVariable(name string) (int, error) {
	n, err := parseWhole(os.Getenv(name))
	if err != nil {
		return 0, fmt.Errorf("%s is %q, which is no whole number; give the shard as I/N", name, os.Getenv(name))
	}
	return n, nil
}

// findShard asks the scheduler. The count is 0 unless the user has given one.
func findShard(count int) (Shard, error) {
	switch {
	case os.Getenv("SLURM_ARRAY_TASK_ID") != "":
		return slurmShard(count)
	case os.Getenv("JOB_COMPLETION_INDEX") != "":
		return kubernetesShard(count)
	}
	return Shard{}, errors.New("neither SLURM_ARRAY_TASK_ID nor JOB_COMPLETION_INDEX is set; " +
		"run it in a Slurm job array or a Kubernetes Indexed Job, or give the shard as I/N")
}

func slurmShard(shards int) (_ Shard, err error) {
	read := func(name string) int {
		n, failure := wholeVariable("SLURM_ARRAY_TASK_" + name)
		err = cmp.Or(err, failure)
		return n
	}
	id, first, last, count := read("ID"), read("MIN"), read("MAX"), read("COUNT")
	step := (last - first) / max(count-1, 1)
	if os.Getenv("SLURM_ARRAY_TASK_STEP") != "" {
		step = read("STEP")
	}
	switch step = max(step, 1); {
	case err != nil:
		return Shard{}, err
	case count < shards && last < shards && id <= last:
		return Shard{id, shards}, nil
	case count < shards:
		return Shard{}, fmt.Errorf("the Slurm array has only %d of the %d tasks, and its task %d is not among 0 to %d; "+
			"submit the whole array again, or give this task's shard as I/%[2]d, with I from 0", count, shards, max(id, last), shards-1)
	case count > shards && shards > 0:
		return Shard{}, fmt.Errorf("the Slurm array has %d tasks; use auto/%[1]d, or submit %d tasks", count, shards)
	case id < first || id > last || (id-first)%step != 0 || (last-first)/step+1 != count:
		return Shard{}, fmt.Errorf("the Slurm array is irregular: this is task %d of %d from %d to %d, with a step of %d; "+
			"submit one range, such as --array=0-7 or --array=3-9:2, or give the shard as I/N", id, count, first, last, step)
	}
	return Shard{(id - first) / step, count}, nil
}

func kubernetesShard(count int) (Shard, error) {
	const variable = "LOCKSTEP_SHARDS"
	index, err := wholeVariable("JOB_COMPLETION_INDEX")
	if err == nil && count == 0 {
		if os.Getenv(variable) == "" {
			return Shard{}, errors.New("a Kubernetes Job does not tell the number of shards; give its completions as auto/N, or in " + variable)
		}
		count, err = wholeVariable(variable)
	}
	if err == nil && index >= count {
		err = fmt.Errorf("JOB_COMPLETION_INDEX is %d and the number of shards is %d; make that the Job's completions", index, count)
	}
	return Shard{index, count}, err
}
