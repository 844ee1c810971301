package shard

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"
)

// Parse implements sim.ParseShard, which describes the forms of the text.
func Parse(text string) (Shard, error) {
	index, count, hasCount := strings.Cut(text, "/")
	i, indexErr := parseNumber(index)
	n, countErr := parseNumber(count)
	auto := strings.EqualFold(index, "auto")
	switch {
	case auto && (!hasCount || countErr == nil && n > 0):
		s, err := fromEnvironment(n) // n is 0 if the text has no count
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

// parseNumber parses a whole number from 0 to MaxCount.
func parseNumber(text string) (int, error) {
	n, err := strconv.ParseUint(text, 10, 31)
	return int(n), err
}

func numberFromEnv(name string) (int, error) {
	n, err := parseNumber(os.Getenv(name))
	if err != nil {
		return 0, fmt.Errorf("%s is %q, which is no whole number; give the shard as I/N", name, os.Getenv(name))
	}
	return n, nil
}

// fromEnvironment returns the shard that Slurm or Kubernetes has given this process. The count is 0 unless the user has given one.
func fromEnvironment(count int) (Shard, error) {
	switch {
	case os.Getenv("SLURM_ARRAY_TASK_ID") != "":
		return fromSlurm(count)
	case os.Getenv("JOB_COMPLETION_INDEX") != "":
		return fromKubernetes(count)
	}
	return Shard{}, errors.New("neither SLURM_ARRAY_TASK_ID nor JOB_COMPLETION_INDEX is set; " +
		"run it in a Slurm job array or a Kubernetes Indexed Job, or give the shard as I/N")
}

// fromSlurm returns the shard of a task in a job array. The number of shards is 0 unless the user has given one.
func fromSlurm(shards int) (_ Shard, err error) {
	read := func(name string) int {
		n, failure := numberFromEnv("SLURM_ARRAY_TASK_" + name)
		err = cmp.Or(err, failure)
		return n
	}
	id, first, last, numTasks := read("ID"), read("MIN"), read("MAX"), read("COUNT")
	step := (last - first) / max(numTasks-1, 1)
	if os.Getenv("SLURM_ARRAY_TASK_STEP") != "" {
		step = read("STEP")
	}
	step = max(step, 1)
	switch {
	case err != nil:
		return Shard{}, err
	case numTasks < shards && last < shards && id <= last: // some tasks have been submitted again
		return Shard{id, shards}, nil
	case numTasks < shards:
		return Shard{}, fmt.Errorf("the Slurm array has only %d of the %d tasks, and its task %d is not among 0 to %d; "+
			"submit the whole array again, or give this task's shard as I/%[2]d, with I from 0", numTasks, shards, max(id, last), shards-1)
	case numTasks > shards && shards > 0:
		return Shard{}, fmt.Errorf("the Slurm array has %d tasks; use auto/%[1]d, or submit %d tasks", numTasks, shards)
	case id < first || id > last || (id-first)%step != 0 || (last-first)/step+1 != numTasks:
		return Shard{}, fmt.Errorf("the Slurm array is irregular: this is task %d of %d from %d to %d, with a step of %d; "+
			"submit one range, such as --array=0-7 or --array=3-9:2, or give the shard as I/N", id, numTasks, first, last, step)
	}
	return Shard{(id - first) / step, numTasks}, nil
}

// fromKubernetes returns the shard of a pod in an Indexed Job.
func fromKubernetes(count int) (Shard, error) {
	const variable = "LOCKSTEP_SHARDS"
	index, err := numberFromEnv("JOB_COMPLETION_INDEX")
	if err == nil && count == 0 {
		if os.Getenv(variable) == "" {
			return Shard{}, errors.New("a Kubernetes Job does not tell the number of shards; give its completions as auto/N, or in " + variable)
		}
		count, err = numberFromEnv(variable)
	}
	if err == nil && index >= count {
		err = fmt.Errorf("JOB_COMPLETION_INDEX is %d and the number of shards is %d; make that the Job's completions", index, count)
	}
	return Shard{index, count}, err
}
