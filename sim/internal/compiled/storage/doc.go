// Package storage has the containers that grow while a replication runs: the ring buffer
// behind lines and histograms, and the pool of entities. It is compiled into kernels.
package storage

//go:generate go tool unify -library
