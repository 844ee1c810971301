// Package eventlist holds the pending events of a replication. Events run in the
// order of their times, then of their ranks, and then of their scheduling.
//
// There are two lists. A [Vector] is written for kernels, in which each lane has one,
// and a [Scalar] for ordinary Go. Both keep a few events in a sorted array and many in
// the same tournament tree, so a replication can move from one to the other between
// two events.
//
// An event's name is its kind and its id, by which it is cancelled. Its tag is the name and
// the rank in one word. The empty event, from func none, has the time +Inf.
//
// The unifier translates the methods of Vector that a model reaches, with the tree and
// its index. They allocate nothing. A kernel returns to Go, which calls [Vector.Service],
// when its tree is out of slots or serial numbers, or its index must cover another kind.
package eventlist

//go:generate go tool unify -library
