package main

import (
	"errors"
	"fmt"
	"io/fs"
	"math"

	"github.com/lockstep/lockstep/internal/text/csvcolumn"
	"github.com/lockstep/lockstep/internal/text/textfile"
	"github.com/lockstep/lockstep/parallel"
	"github.com/lockstep/lockstep/random"
)

// A placement gives each process its processor, as [parallel.Options] wants it.
type placement = func(process parallel.ID, processors int) int

const inBlocks, roundRobin, atRandom = "blocks", "round-robin", "random"

// partition returns the placement that --partition names, for a model that has its own
// idea of blocks.
func (t *tracer) partition(processes int, blocks placement) (placement, error) {
	switch t.partitionName {
	case inBlocks:
		return blocks, nil
	case roundRobin:
		return func(id parallel.ID, processors int) int { return int(id) % processors }, nil
	case atRandom:
		return func(id parallel.ID, processors int) int {
			s := random.NewStream(0, 1, uint64(id)) // the models draw from replication 0
			return int(s.Uint64() % uint64(processors))
		}, nil
	}
	homes, err := readPartition(t.partitionName, processes, t.processors)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("--partition: there is no file %s; name one, or use %s, %s or %s", t.partitionName, inBlocks, roundRobin, atRandom)
	} else if err != nil {
		return nil, badInput{textfile.In(t.partitionName, err)}
	}
	return func(id parallel.ID, _ int) int { return homes[id] }, nil
}

// readPartition reads a processor for each process, as graph partitioners write them.
func readPartition(path string, processes, processors int) (homes []int, _ error) {
	file, err := readTable(path, csvcolumn.Format{Index: new(false)})
	if err != nil {
		return nil, err
	}
	if len(file.Rows) != processes || len(file.Rows[0]) != 1 {
		return nil, fmt.Errorf("the file has %s of %s; give one number in a row for each of the model's %d processes",
			counted(len(file.Rows), "row", "rows"), counted(len(file.Rows[0]), "number", "numbers"), processes)
	}
	for i, row := range file.Rows {
		if home := row[0]; home != math.Trunc(home) || home < 0 || home >= float64(processors) {
			return nil, textfile.Errorf(file.Lines[i], "the processor is %v; use a whole number from 0 to %d, or raise --processors", home, processors-1)
		}
		homes = append(homes, int(row[0]))
	}
	return homes, nil
}
