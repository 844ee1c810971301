// Package storage has the containers that grow while a replication runs: the ring buffer
// behind a line (a sim.Line, which is a waiting line) and a histogram, and the pool of entities
// behind a sim.Pool. It is compiled into kernels.
package storage

//go:generate go tool unify -library
