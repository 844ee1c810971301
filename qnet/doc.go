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
// # Source files
//
// Start with network.go and run.go, which hold the API. Before a run, a Network is checked (validate*.go,
// warning*.go, growth.go, memory.go) and analyzed (graph*.go, traffic*.go, load*.go, possibilities.go). The hash in
// digest.go identifies it in a result file. Then build.go describes it to package internal/engine, which has the model.
//
// A variable named at is the index of a station. A product inside a sum is wrapped in float64() to prevent a fused
// multiply-add, which would round differently on some machines.
package qnet
