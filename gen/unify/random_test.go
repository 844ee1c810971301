package unify_test

import (
	"flag"
	"testing"

	"github.com/lockstep/lockstep/gen/internal/randprog"
)

var (
	programCount = flag.Uint64("programs", defaultCount(10, 30), "how many random programs to run")
	modelCount   = flag.Uint64("models", defaultCount(2, 5), "how many random models to run")
	processCount = flag.Uint64("processes", defaultCount(2, 4), "how many random models of processes to run")
)

func defaultCount(usually, inFull uint64) uint64 {
	if full() {
		return inFull
	}
	return usually
}

func TestRandomPrograms(t *testing.T) {
	t.Parallel()
	randomTest{flag: "programs", count: *programCount, batchSize: 100, source: randprog.Program, addDriver: module.addDriver}.run(t)
}

func TestRandomModels(t *testing.T) {
	t.Parallel()
	randomTest{flag: "models", count: *modelCount, batchSize: 20, source: randprog.Model, addDriver: module.addModelDriver}.run(t)
}

func TestRandomProcesses(t *testing.T) {
	t.Parallel()
	randomTest{flag: "processes", count: *processCount, batchSize: 10, source: randprog.ProcessModel, addDriver: module.addModelDriver}.run(t)
}
