// Package qnet simulates queueing networks.
//
// A [Network] is data: stations, and classes of customer with their arrivals, service
// times and routes. One model of package sim runs every network, so there is nothing to
// generate. Package modelfile reads networks from the files that the command lockstep
// runs. The metrics, and the rules that the customers follow, are in docs/reference/networks.md.
//
// # Source files
//
// Start with network.go and run.go, which hold the API. The other files fall into three groups.
//
// Before a run, a Network is checked (validate.go, warning.go, growth.go, memory.go), analyzed
// (graph.go, load.go, load_period.go, possibilities.go) and turned into a model (build.go).
//
// The model is what the unifier compiles into kernels. Its state is in model.go, its events in
// event.go, and its Start and Handle methods in handle.go. Handle calls into arrival.go, draw.go,
// route.go, ring.go, day.go, preempt.go, blocking.go and drain.go, one for each feature.
//
// After a replication, metrics.go reports its figures. The hash in digest.go identifies the network in
// a result file.
package qnet
