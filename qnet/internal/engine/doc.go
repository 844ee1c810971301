// Package engine is the model of package sim that simulates any queueing network. [NewGeneral] and [NewSingle]
// build it from a [Spec]. The rules that it implements are in docs/reference/networks.md.
//
// # Terms
//
// Package qnet defines the terms that users meet. The source has some more:
//
//   - A flow is a pair of a class and a station that the class can reach (model.go).
//   - A destination is where a customer goes next: a flow, a choice that depends on how full some
//     stations are, or the way out (route.go).
//   - A visit holds the random draws for one customer at one station (visit.go).
//   - A special station, flow or class is one whose events need more than the common code. The code of the
//     optional features lies behind those flags, so a network pays only for those that it uses.
//
// A variable named at is the index of a station, and one named id is a customer's id in the pool.
// A product inside a sum is wrapped in float64() to prevent a fused multiply-add, which would round
// differently on some machines.
//
// # Source files
//
// The generator compiles the model into kernels. Its state is in model.go, its events in event.go, and its
// methods Start and Handle in handle.go. An ordinary visit goes through arrival.go, visit.go, route.go, line.go
// and complete.go. From there, special.go leads to most of the further rules, which have a file each: unserved.go,
// day.go, interrupt.go, sharing.go, blocking.go and drain.go. A network of one station may use the shorter Handle in
// single.go.
//
// The rest is ordinary Go: build.go and info.go before a run, describe.go for a trace, and report.go and metrics.go
// after a replication.
package engine
