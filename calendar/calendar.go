// Package calendar has every vector queue by name, and chooses among them.
//
// Beside those of packages heap, orderedlist, skew, splay and skiplist, it has the
// other event calendars that Chung, Sang and Rego measured in "A Performance
// Comparison of Event Calendar Algorithms: an Empirical Approach". All are a
// [unified.Queue], give the same results, and differ only in speed.
package calendar

import (
	"fmt"
	"strings"

	"github.com/lockstep/lockstep/heap"
	"github.com/lockstep/lockstep/orderedlist"
	"github.com/lockstep/lockstep/skew"
	"github.com/lockstep/lockstep/skiplist"
	"github.com/lockstep/lockstep/splay"
	"github.com/lockstep/lockstep/unified"
)

// Auto names the queue that takes its structure from its size: it starts as [ForSize]
// says for its capacity, and changes over if a lane outgrows that structure's range, or
// from the batched list to the heap if its masks prove sparse. To change over allocates.
const Auto = "auto"

type kind struct {
	name string
	new  func(width, capacity int) (unified.Queue, error)
}

// A line here puts a queue into the conformance suite, the benchmarks, the pilot
// and the command.
var kinds = []kind{
	vector("orderedlist", orderedlist.New),
	vector("batched", orderedlist.NewBatched),
	vector("heap", heap.New),
	vector("binaryheap", heap.NewBinary),
	vector("skew", skew.New),
	vector("splay", splay.New),
	vector("skiplist", skiplist.New),

	vector("scalarheap", newScalarHeaps),
	perLane[linkedList]("linkedlist"),
	perLane[twoList]("twolist"),
	perLane[henriksen]("henriksen"),
	perLane[ternaryHeap]("ternaryheap"),
	perLane[pagoda]("pagoda"),
	perLane[leftistTree]("leftist"),
	perLane[binomialQueue]("binomial"),
	perLane[bottomUpSkewHeap]("skewup"),
	perLane[pairingHeap]("pairing"),
	perLane[calendarQueue]("calendarqueue"),
}

func vector[Q unified.Queue](name string, constructor func(width, capacity int) (Q, error)) kind {
	return kind{name, func(width, capacity int) (unified.Queue, error) {
		q, err := constructor(width, capacity)
		if err != nil {
			return nil, err
		}
		return q, nil
	}}
}

// Names returns the name of each structure. [Auto] is not among them.
func Names() []string {
	names := make([]string, len(kinds))
	for i, k := range kinds {
		names[i] = k.name
	}
	return names
}

// Parse returns [Auto] or one of [Names], given it in any letter case. Its error
// lists them.
func Parse(name string) (string, error) {
	k, err := find(name)
	return k.name, err
}

// New returns width empty queues of the named structure, with room for capacity
// events each. They grow as needed. It fails on a name that [Parse] refuses, if an
// argument is past the limits in package unified, if there is not enough memory,
// or if cpufeat.Active fails.
func New(name string, width, capacity int) (unified.Queue, error) {
	k, err := find(name)
	if err != nil {
		return nil, err
	}
	return k.new(width, capacity)
}

func find(name string) (kind, error) {
	if strings.EqualFold(name, Auto) {
		return kind{Auto, newAuto}, nil
	}
	for _, k := range kinds {
		if strings.EqualFold(name, k.name) {
			return k, nil
		}
	}
	return kind{}, fmt.Errorf("unknown queue %q; use one of %s, %s", name, Auto, strings.Join(Names(), ", "))
}
