// Package catalog has every vector queue by name.
package catalog

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/heap"
	"github.com/lockstep/lockstep/orderedlist"
	"github.com/lockstep/lockstep/skew"
	"github.com/lockstep/lockstep/skiplist"
	"github.com/lockstep/lockstep/splay"
	"github.com/lockstep/lockstep/unified"
)

// An Entry is one kind of queue.
type Entry struct {
	Name string
	// Practical is the most events a lane at which the queue is worth timing.
	Practical int
	New       func(width, capacity int) (unified.Queue, error)
}

// The queues that other packages single out.
var (
	OrderedList = entry("orderedlist", 1000, orderedlist.New)
	FastHeap    = entry("heap", unified.MaxLen, heap.New)
	PapersHeap  = entry("binaryheap", unified.MaxLen, heap.NewBinary)
)

// Queues lists the queues. A line here puts one into the conformance suite, the
// benchmarks and the command.
var Queues = []Entry{
	OrderedList,
	FastHeap,
	PapersHeap,
	entry("skew", unified.MaxLen, skew.New),
	entry("splay", unified.MaxLen, splay.New),
	entry("skiplist", unified.MaxLen, skiplist.New),
}

func entry[Q unified.Queue](name string, practical int, constructor func(width, capacity int) (Q, error)) Entry {
	return Entry{name, practical, func(width, capacity int) (unified.Queue, error) {
		q, err := constructor(width, capacity)
		if err != nil {
			return nil, err
		}
		return q, nil
	}}
}

// Practical returns the queues that are worth timing at a size.
func Practical(size int) []Entry {
	return slices.DeleteFunc(slices.Clone(Queues), func(e Entry) bool { return size > e.Practical })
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
