// Package catalog has every vector queue by name.
package catalog

import (
	"fmt"
	"strings"

	"github.com/lockstep/lockstep/heap"
	"github.com/lockstep/lockstep/orderedlist"
	"github.com/lockstep/lockstep/unified"
)

// An Entry is one kind of queue.
type Entry struct {
	Name string
	New  func(width, capacity int) (unified.Queue, error)
}

// Queues lists the queues. A line here puts one into the conformance suite, the
// benchmarks and the command.
var Queues = []Entry{
	entry("orderedlist", orderedlist.New),
	entry("heap", heap.New),
	entry("binaryheap", heap.NewBinary),
}

func entry[Q unified.Queue](name string, constructor func(width, capacity int) (Q, error)) Entry {
	return Entry{name, func(width, capacity int) (unified.Queue, error) {
		q, err := constructor(width, capacity)
		if err != nil {
			return nil, err
		}
		return q, nil
	}}
}

// Names returns the queues' names.
func Names() []string {
	names := make([]string, len(Queues))
	for i, e := range Queues {
		names[i] = e.Name
	}
	return names
}

// Find returns the queue with the given name, in any letter case.
func Find(name string) (Entry, error) {
	for _, e := range Queues {
		if strings.EqualFold(name, e.Name) {
			return e, nil
		}
	}
	return Entry{}, fmt.Errorf("unknown queue %q; use one of %s", name, strings.Join(Names(), ", "))
}
