// Package partition assigns the processes of a parallel model to processors, by a rule or from a file.
package partition

import (
	"fmt"
	"math"

	"github.com/lockstep/lockstep/internal/text/csvcolumn"
	"github.com/lockstep/lockstep/internal/text/plural"
	"github.com/lockstep/lockstep/internal/text/textfile"
	"github.com/lockstep/lockstep/parallel"
	"github.com/lockstep/lockstep/random"
)

// A Placement returns the processor of a process. It is the type of [parallel.Options.Place].
type Placement = func(process parallel.ID, processors int) int

// The names of the rules.
const (
	Blocks     = "blocks"
	RoundRobin = "round-robin"
	Random     = "random"
)

// New returns the placement for name, which is a rule or else the path of a file. For the rule Blocks it
// returns its argument blocks, since only the model knows which of its processes belong together.
func New(name string, processes, processors int, blocks Placement) (Placement, error) {
	switch name {
	case Blocks:
		return blocks, nil
	case RoundRobin:
		return func(id parallel.ID, processors int) int { return int(id) % processors }, nil
	case Random:
		return func(id parallel.ID, processors int) int {
			s := random.NewStream(0, 1, uint64(id)) // replication 1, as the models draw from replication 0
			return int(s.Uint64() % uint64(processors))
		}, nil
	}
	processorOf, err := read(name, processes, processors)
	if err != nil {
		return nil, textfile.In(name, err)
	}
	return func(id parallel.ID, _ int) int { return processorOf[id] }, nil
}

// read reads a file that has the processor of each process on a line, as graph partitioners write it.
func read(path string, processes, processors int) (processorOf []int, _ error) {
	file, err := csvcolumn.ReadTableFile(path, csvcolumn.Format{Index: new(false), Footer: new(0)})
	if err != nil {
		return nil, err
	}
	if len(file.Rows) != processes || len(file.Rows[0]) != 1 {
		return nil, fmt.Errorf("the file has %s of %s; give one number in a row for each of the model's %s",
			plural.Count(len(file.Rows), "row"), plural.Count(len(file.Rows[0]), "number"), plural.Count(processes, "process"))
	}
	for i, row := range file.Rows {
		if p := row[0]; p != math.Trunc(p) || p < 0 || p >= float64(processors) {
			return nil, textfile.Errorf(file.Lines[i], "the processor is %v; use a whole number from 0 to %d, or raise --processors", p, processors-1)
		}
		processorOf = append(processorOf, int(row[0]))
	}
	return processorOf, nil
}
