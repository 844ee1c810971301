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

// savingFlags hold --out, --break-lock and --shard: which part of a run to do, and where to save it.
type savingFlags struct {
	out       string
	breakLock bool
	shard     sim.Shard
	shardText string // as it was given
}

func (f *savingFlags) add(flags *pflag.FlagSet) {
	flags.Var(parsed(&f.out, "", parseFileName), "out", "save replications in this result `file` as they finish, and carry on from those that it has")
	flags.BoolVar(&f.breakLock, "break-lock", false, "take over the file of --out if another process has locked it, as a dead node may have")
	flags.Var(parsed(&f.shard, "", f.parseShard), "shard", "run only part `I/N` of the replications, I from 0; auto/N takes I from a Slurm job array or a Kubernetes Indexed Job")
}

func (f *savingFlags) parseShard(text string) (sim.Shard, error) {
	f.shardText = strings.ToLower(text)
	return sim.ParseShard(text)
}

// warnings returns a warning if --shard auto may have picked the wrong shard, as happens when a single
// task of a Slurm job array is submitted again.
func (f *savingFlags) warnings() []string {
	tasks, _ := strconv.Atoi(os.Getenv("SLURM_ARRAY_TASK_COUNT")) // 0 outside a Slurm array
	switch {
	case f.shardText == "auto" && f.shard.Count == 1:
		return []string{"--shard auto has found only one task, so this runs every replication; to repeat one task of N, use --shard auto/N"}
	case strings.HasPrefix(f.shardText, "auto/") && 0 < tasks && tasks < f.shard.Count && !sim.IsResultFile(f.out): // an existing file would reject the wrong shard
		return []string{fmt.Sprintf("task %d runs shard %v, as in an array that starts at 0; if the whole array did not, give the shard as I/%d",
			f.shard.Index, f.shard, f.shard.Count)}
	}
	return nil
}

// check rejects flags that conflict, given the precision that the flags ask for and the precision in the
// model file. It is called before [precisionFlags.apply], which may take time for a trial run.
func (f *savingFlags) check(flags precisionFlags, file sim.Precision) error {
	if f.breakLock && f.out == "" {
		return errors.New("--break-lock applies to the result file of --out; add --out, or drop --break-lock")
	}
	if f.shard != (sim.Shard{}) && (flags.relative > 0 || file.Relative > 0) {
		return badInput{fmt.Errorf("a precision target cannot be sharded, as shard %v cannot know when all together have reached it; "+
			"use --replications in its place, and raise that with the same files if the merged intervals are too wide", f.shard)}
	}
	return nil
}

// afterInterruption returns the clause that says how to resume an interrupted run, or "" without --out.
func (f *savingFlags) afterInterruption() string {
	if f.out == "" {
		return ""
	}
	return fmt.Sprintf("; the same command carries on from %s", f.out)
}
