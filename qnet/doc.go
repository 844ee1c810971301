// Package qnet simulates queueing networks.
//
// A [Network] is data: stations, and classes of customer with their arrivals, service
// times and routes. One model of package sim runs every network, so there is nothing to
// generate. Package modelfile reads networks from the files that the command lockstep
// runs. The metrics, and the rules that the customers follow, are in docs/reference/networks.md.
//
// # Terms
//
//   - An open class has arrivals from outside. A closed class has a fixed population, whose customers
//     enter again when they leave.
//   - The day is a cycle of periods. A class's pace multiplies its arrival rate in each period, and a
//     shift is a stretch of periods in which a station has one number of servers.
//   - A customer is blocked if its service has ended, but it keeps its server until the next station has
//     room.
//   - A network drains if its arrivals stop at the horizon, and it runs on until it is empty.
//
// The source has some more:
//
//   - A flow is a pair of a class and a station that the class can reach (model.go).
//   - A destination is where a customer goes next: a flow, a choice that depends on how full some
//     stations are, or the way out (route.go).
//   - A ring is a circular linked list of customers, and a line is a ring in which they wait for
//     service (ring.go).
//   - A task is an event, or the part of one that remains to be done (handle.go).
//   - A special station is one whose events need more than the common code, because of preemption,
//     shifts, blocking or draining.
//
// A variable named at is the index of a station, and one named id is the index of a customer.
// A product inside a sum is wrapped in float64() to prevent a fused multiply-add, which would round
// differently on some machines.
//
// # Source files
//
// Start with network.go and run.go, which hold the API. The other files fall into three groups.
//
// Before a run, a Network is checked (validate.go, warning.go, growth.go, memory.go), analyzed
// (graph.go, load.go, load_period.go, possibilities.go) and turned into a model (build.go).
//
// The model is what the generator compiles into kernels. Its state is in model.go, its events in
// event.go, and its Start and Handle methods in handle.go. Handle calls into arrival.go, draw.go,
// route.go, ring.go, day.go, preempt.go, blocking.go and drain.go, one for each feature.
//
// After a replication, metrics.go reports its figures. The hash in digest.go identifies the network in
// a result file.
package qnet
