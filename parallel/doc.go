// Package parallel splits one large replication across cores.
//
// A model is a set of logical processes that share no state and exchange
// timestamped messages. It is written once, and [Options] choose the number of
// workers and the [Protocol] that keeps them in order. The protocols are those of
// Bagrodia, Takai and Jha, "Performance Evaluation of Conservative Algorithms in
// Parallel Simulation Languages".
//
// Many replications are better run in lanes, by package sim: they need no
// synchronization at all.
//
// # Same results
//
// Each process handles the same events in the same order under every protocol,
// number of workers and placement. Equal times are ordered by these rules in turn:
//
//  1. An event that was sent for a later time goes before one sent with no delay.
//  2. The lower count goes first. A process adds 1 to its count for each event that it
//     sends, and raises its count to that of each event that it handles, as in
//     Lamport's clocks. So a cause precedes its effects, and one sender's events
//     keep their order.
//  3. The sender with the lower [ID] goes first.
//
// Every protocol also enforces what the processes declare: their lookahead,
// sources and destinations. A model that violates a declaration fails on one core
// as it would on many.
//
// # Reading the source
//
// model.go, port.go, channels.go and lookahead.go are what a process uses. run.go sets up a run,
// stage.go divides it into stages, and worker.go is the loop of each worker. Workers
// communicate through mail.go. The protocols are in nullmessage.go, window.go and ideal.go.
package parallel
