package unify_test

import (
	"flag"
	"fmt"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/gen/internal/author"
)

var (
	programCount = flag.Uint64("programs", defaultCount(10, 30), "how many random programs to run")
	modelCount   = flag.Uint64("models", defaultCount(2, 6), "how many random models to run")
)

func defaultCount(usually, inFull uint64) uint64 {
	if full() {
		return inFull
	}
	return usually
}

func TestRandomPrograms(t *testing.T) {
	t.Parallel()
	addDriver := func(m module, t *testing.T, _ []sample) []string { return m.addDriver(t) }
	search{flag: "programs", count: *programCount, batchSize: 100, source: author.Program, addDriver: addDriver}.run(t)
}

func TestRandomModels(t *testing.T) {
	t.Parallel()
	search{flag: "models", count: *modelCount, batchSize: 20, source: author.Model, addDriver: module.addModelDriver}.run(t)
}

// addModelDriver is addDriver for random models.
func (m module) addModelDriver(t *testing.T, samples []sample) (names []string) {
	const main = `package main

import (
	"scratch/driver"
	"scratch/modeldriver"
	"scratch/trial"
)

func main() {
	driver.Main([]driver.Test{
%s	})
}
`
	var cases strings.Builder
	for _, s := range samples {
		name := fmt.Sprint("trial.Model", s.seed)
		names = append(names, name)
		fmt.Fprintf(&cases, "\t\tmodeldriver.NewCase[%s](),\n", name)
	}
	m.add(t, "driver")
	m.add(t, "modeldriver")
	m.write(t, "main.go", fmt.Sprintf(main, &cases))
	return names
}
