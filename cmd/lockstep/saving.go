package main

import (
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/lockstep/lockstep/sim"
)

// savingFlags say which part of a run to do, and where to save it.
type savingFlags struct {
	out       string
	breakLock bool
	shard     sim.Shard
	shardText string // as it was given
}

func (f *savingFlags) add(flags *pflag.FlagSet) {
	flags.Var(parsed(&f.out, "", fileName), "out", "save replications in this result `file` as they finish, and carry on from those that it has")
	flags.BoolVar(&f.breakLock, "break-lock", false, "take over the file of --out if another process has locked it, as a dead node may have")
	flags.Var(parsed(&f.shard, "", f.parseShard), "shard", "run only part `I/N` of the replications, I from 0; auto/N takes I from a Slurm job array or a Kubernetes Indexed Job")
}

func (f *savingFlags) parseShard(text string) (sim.Shard, error) {
	f.shardText = strings.ToLower(text)
	return sim.ParseShard(text)
}

// warnings has one if a task that is submitted again may get the wrong shard.
func (f *savingFlags) warnings() []string {
	tasks, _ := strconv.Atoi(os.Getenv("SLURM_ARRAY_TASK_COUNT")) // 0 outside a Slurm array
	switch {
	case f.shardText == "auto" && f.shard.Count == 1:
		return []string{"--shard auto has found only one task, so this runs every replication; to repeat one task of N, use --shard auto/N"}
	case strings.HasPrefix(f.shardText, "auto/") && 0 < tasks && tasks < f.shard.Count && !sim.IsResultFile(f.out): // a file would refuse a wrong one
		return []string{fmt.Sprintf("task %d runs shard %v, as in an array that starts at 0; if the whole array did not, give the shard as I/%d",
			f.shard.Index, f.shard, f.shard.Count)}
	}
	return nil
}

// check refuses flags that do not go together, before any pilot run for a precision.
func (f *savingFlags) check(flags precisionFlags, file sim.Precision) error {
	if f.breakLock && f.out == "" {
		return errors.New("--break-lock is about the file of --out; add that, or drop it")
	}
	if f.shard != (sim.Shard{}) && (flags.relative > 0 || file.Relative > 0 || file.Absolute > 0) {
		return badInput{fmt.Errorf("a precision target cannot be sharded, as shard %v cannot know when all together have reached it; "+
			"use --replications in its place, and raise that with the same files if the merged intervals are too wide", f.shard)}
	}
	return nil
}

// afterInterruption says what is left of a run that was interrupted.
func (f *savingFlags) afterInterruption() string {
	if f.out == "" {
		return ""
	}
	return fmt.Sprintf("; the same command carries on from %s", f.out)
}

func systemFailure(err error) error { return failure{errors.New(libraryWords.Replace(err.Error()))} }
