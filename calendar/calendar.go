// Package calendar provides every vector queue by name, and chooses among them.
//
// Besides the queues of packages heap, orderedlist, skew, splay and skiplist, it has the other
// event calendars that Chung, Sang and Rego measured in "A Performance Comparison of Event Calendar
// Algorithms: an Empirical Approach". All implement [unified.Queue], give the same results, and
// differ only in speed.
//
// In the source, calendar.go is the catalog, and auto.go and ranges.go choose a queue by size. Each
// further structure is in a file of its name. Most are written for one lane, keep their nodes in
// the pool of pool.go, and become a vector through perlane.go.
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

// Auto names the queue that chooses its structure by size. It starts as the structure that
// [ForSize] names for its capacity. It migrates to another soon after a lane grows to a length for
// which ForSize names another, and from "batched" to "heap" if its insertions leave too many lanes
// inactive. A migration allocates, and is never reversed. A queue of at most three lanes that
// starts as "scalarheap" does not migrate at all.
const Auto = "auto"

// A catalogEntry is a queue's name and constructor.
type catalogEntry struct {
	name string
	new  func(width, capacity int) (unified.Queue, error)
}

// catalog lists every structure. Adding a line here puts a queue into the conformance suite, the
// benchmarks, package pilot and the command.
var catalog = []catalogEntry{
	newCatalogEntry("orderedlist", orderedlist.New),
	newCatalogEntry("batched", orderedlist.NewBatched),
	newCatalogEntry("heap", heap.New),
	newCatalogEntry("binaryheap", heap.NewBinary),
	newCatalogEntry("skew", skew.New),
	newCatalogEntry("splay", splay.New),
	newCatalogEntry("skiplist", skiplist.New),

	newCatalogEntry("scalarheap", newScalarHeaps),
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

// newCatalogEntry wraps a constructor that returns a concrete type. On an error, the wrapper
// returns a nil interface and not a nil pointer inside one.
func newCatalogEntry[Q unified.Queue](name string, constructor func(width, capacity int) (Q, error)) catalogEntry {
	return catalogEntry{name, func(width, capacity int) (unified.Queue, error) {
		q, err := constructor(width, capacity)
		if err != nil {
			return nil, err
		}
		return q, nil
	}}
}

// Names returns the name of each structure. [Auto] is not among them.
func Names() []string {
	names := make([]string, len(catalog))
	for i, k := range catalog {
		names[i] = k.name
	}
	return names
}

// Parse returns the canonical spelling of name, which is [Auto] or one of [Names] in any letter
// case. For any other name, the error lists the valid ones.
func Parse(name string) (string, error) {
	k, err := find(name)
	return k.name, err
}

// New returns one vector queue of the named structure, with width empty lanes that have room for
// capacity events each. The lanes grow as needed. It fails on a name that [Parse] rejects, if an
// argument is past the limits in package unified, if there is not enough memory, or if
// cpufeat.Active fails.
func New(name string, width, capacity int) (unified.Queue, error) {
	k, err := find(name)
	if err != nil {
		return nil, err
	}
	return k.new(width, capacity)
}

func find(name string) (catalogEntry, error) {
	if strings.EqualFold(name, Auto) {
		return catalogEntry{Auto, newAuto}, nil
	}
	for _, k := range catalog {
		if strings.EqualFold(name, k.name) {
			return k, nil
		}
	}
	return catalogEntry{}, fmt.Errorf("unknown queue %q; use one of %s, %s", name, Auto, strings.Join(Names(), ", "))
}
