// Package hold runs the standard benchmarks of event lists on a vector of priority queues, one in each lane.
//
// A [Model] is the hold model, in which deletions and insertions alternate. One hold deletes the
// earliest event and inserts it again, later by a random increment. A [Markov] is the Markov hold
// model of Chung, Sang and Rego, "A Performance Comparison of Event Calendar Algorithms: an
// Empirical Approach", in which a two-state [Chain] picks each operation from the one before, so that
// operations can come in runs, as in a real simulation.
// [Stress] times a queue that grows or shrinks.
//
// Lane i draws from the streams of replication i alone, so its operations and results
// do not depend on the queue, the number of lanes or the instruction set.
package hold
