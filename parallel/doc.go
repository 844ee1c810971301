// Package parallel splits one large replication across cores.
//
// A model is a set of logical processes that share no state and exchange timestamped messages. An
// event is the arrival of a message. The model is written once, and [Options] choose the number of
// workers (goroutines), the placement (which worker runs each process) and the [Protocol] that
// keeps the workers in order. The protocols are those of Bagrodia, Takai and Jha, "Performance
// Evaluation of Conservative Algorithms in Parallel Simulation Languages", which the comments call
// the paper.
//
// A process declares its sources, which may send to it, its destinations, to which it may send, and
// its lookahead, the minimum delay of what it sends. An event is safe to handle once no earlier
// message can arrive for its process.
//
// Many replications are better run in lanes, by package sim: they need no
// synchronization at all.
//
// # Same results
//
// Each process handles the same events in the same order under every protocol,
// number of workers and placement. Equal times are ordered by these rules in turn:
//
//  1. An event that was sent at an earlier time goes before one sent with no delay.
//  2. The lower tie count goes first. This is a Lamport clock: a process adds 1 to its
//     tie count for each event that it sends, and stamps the event with the result. It
//     also raises its tie count to the stamp of each event that it handles. So a cause
//     precedes its effects, and one sender's events keep their order.
//  3. The sender with the lower [ID] goes first.
//
// Every protocol also enforces what the processes declare: their lookahead,
// sources and destinations. A model that violates a declaration fails on one core
// as it would on many.
//
// # Reading the source
//
// model.go, port.go, channels.go and lookahead.go are what a process uses. run.go sets up a run,
// stage.go divides it into stages, between which all workers stop, and worker.go is the loop of
// each worker. Workers communicate through mail.go. The protocols are in nullmessage.go, window.go
// and ideal.go.
//
// A key (key.go) is an event's time and its rank, a word that encodes the three rules above. A
// bound is a key that no message still to come can precede. A timer is an event that a process
// sends to itself. A turn is one visit of a worker to a process, which then handles its safe
// events. In each phase of [ConditionalEvent] the workers agree on a bound for all processes, and
// the events that this makes safe are a window.
package parallel
