// Package qnet simulates queueing networks.
//
// A [Network] is data: stations, and classes of customer with their arrivals, service
// times and routes. One model of package sim runs them all, so there is nothing to
// generate. Package modelfile reads networks from the files that the command lockstep
// runs. The metrics, and the rules that the customers follow, are in docs/networks.md.
package qnet
