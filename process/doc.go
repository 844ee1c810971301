// Package process lets a model of package sim be written as processes: functions that wait for time to pass,
// and for what they share.
//
// Such a model embeds [Model], and has the method Main(Proc), which is its first process. It is run like any
// other, by sim.Run or sim.Compare. By itself it runs as ordinary Go, with a coroutine for each process. If its type is
// marked //lockstep:unify, go generate compiles the same source into kernels, which give the same results
// in SIMD lanes.
//
// A process sleeps, and starts, joins and interrupts others, through its [Proc]. Processes share
// a [Resource], [Container], [Store], [PriorityStore], [Signal] or [SharedServer]. Each of those must be
// a field of the model, at any depth, and must not be copied once it is in use. It reports its statistics
// under the field's name.
//
// # Waits
//
// Every call that may wait reports whether it has succeeded. It fails if the process is interrupted or
// preempted, or reaches a time limit that [Proc.Within] has set. A failed call has no effect: it takes no
// unit, amount or value. A process that has no time limit, and that nobody interrupts or preempts,
// can ignore the result.
//
// # Order within an instant
//
// One process runs at a time, until it waits or ends. A call that can succeed at once does not wait.
//
//  1. A process becomes ready when another starts it, interrupts it, or provides what it waits for. Ready
//     processes run in the order in which they became ready.
//  2. When none is ready, the conditions of [Proc.WaitUntil] are tested.
//  3. When none of those holds, the earliest timer fires: the end of a sleep, a time limit, or a completion at a
//     SharedServer. Timers with equal times fire in the order in which they were set.
//
// A line is ordered by [Proc.WithPriority], and then first in, first out. Only the first in line can be
// served, so a small request does not overtake a large one. It takes what it has waited for when it runs,
// and the next in line then becomes ready.
package process

//go:generate go tool unify -library
