package main

import (
	"errors"
	"fmt"

	"github.com/spf13/pflag"

	"github.com/lockstep/lockstep/sim"
)

// savingFlags say which part of a run to do, and where to save it.
type savingFlags struct {
	out   string
	shard sim.Shard
}

func (f *savingFlags) add(flags *pflag.FlagSet) {
	flags.Var(parsed(&f.out, "", fileName), "out", "save replications in this result `file` as they finish, and carry on from those that it has")
	flags.Var(parsed(&f.shard, "", sim.ParseShard), "shard", "run only part `I/N` of the replications, I from 0; auto in a Slurm job array, auto/N in a Kubernetes Indexed Job")
}

// check refuses a shard of a run to a precision, before any pilot run for that.
func (f *savingFlags) check(flags precisionFlags, file sim.Precision) error {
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

func storageFailure(err error) error { return failure{errors.New(libraryWords.Replace(err.Error()))} }
