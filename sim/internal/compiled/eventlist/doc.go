// Package eventlist holds the pending events of one replication. Events run in order of time, then of rank,
// and then in the order in which they were scheduled.
//
// An event's name is its kind and its id; a cancel gives a name. Its tag is the name and the rank in one word.
// The empty event, which func none returns, has the time +Inf and so sorts after all others.
//
// # Two lists
//
// A [Vector] is the list of one lane of a kernel, the SIMD code that unify compiles from a model. Its methods
// are inlined into every kernel, so they are written in the subset of Go that unify accepts, and allocate
// nothing. A [Scalar] is the list of a replication that runs as ordinary Go. Both keep their few earliest
// events in a small sorted structure and all others in the same kind of tree, so a replication can move from
// one list to the other between two events (convert.go).
//
// A kernel keeps the fields of its Vectors in rows: a row holds every lane's copy of one word, side by side, so
// that one vector load reads them all. Memory behind a slice is separate for each lane, and needs a gather.
// "Go" in these comments means the ordinary Go code that runs between two calls of a kernel.
//
// # The parts of a Vector
//
//	Add --> staged --> sorted array --> Next
//	           |         |      ^
//	           |         | full | empty
//	           v         v      |
//	         deferred ops --> tree <--> index by name
//
// Events flow through five parts:
//
//   - The staged events (vector.go) are the last two that the running event has added. They are not sorted in
//     until that event ends.
//   - The sorted array (vector.go) holds up to 32 of the earliest events. A model that never has more pending
//     uses none of the parts below.
//   - The tree (tree.go, key.go, quad.go) holds the later events. It is a 4-ary tournament tree. Each
//     event there has a leaf, its slot, and a serial number, which breaks ties as a sequence number does but
//     counts down. A new event goes into the sorted array if it runs before Vector.bound, and otherwise into
//     the tree. A list with events outside its sorted array is said to overflow.
//   - The deferred ops (overflow.go, op.go) are the insertions and cancels that the tree has yet to receive.
//     They are applied together when the running event ends.
//   - The index (index.go) is a hash table that finds an event in the tree by name, for Cancel.
//
// # One event in a kernel
//
//  1. [Vector.Next] reads the first element of the sorted array.
//  2. [Vector.BeginEvent] empties the staged events.
//  3. The model's Handle calls [Vector.Add] and [Vector.Cancel].
//  4. [Vector.EndEvent] applies the deferred ops to the tree, removes the event that ran, and sorts in the
//     staged events. If the sorted array would be left empty, it takes the tree's first event.
//
// A kernel cannot allocate a tree. If the tree is out of slots or serial numbers, or its index must cover
// another kind of event, EndEvent leaves the ops deferred and stops the lane. Go then calls [Vector.Maintain]
// (maintain.go), which grows the tree (storage.go) and applies them. If the user has chosen a queue by
// name, a [NamedQueue] takes the place of the tree (namedqueue.go).
//
// # A Scalar
//
// A Scalar (scalar.go) keeps up to 32 events in a shortList (shortlist.go), and moves them to a tree when
// there are more. It changes the tree at once and defers no ops.
package eventlist

//go:generate go tool unify -library
