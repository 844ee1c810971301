// Package procrt connects package process with the runner of package sim, neither of which can import the
// other's internal packages. A model of processes contains a [State], which the runner finds by its type.
package procrt

//go:generate go tool unify -library

// A State is the part of a model's scheduler that the runner reads or writes.
type State struct {
	Limit   int   // sim.Options.Limit
	Started int64 // how many processes have been started
	Live    int   // how many of those have not ended
	Host    Host  // nil in generated code
}

// MaxLive returns how many processes may exist at a time. It is lower than the limit for lines, because a
// process that runs as ordinary Go has a stack of some kilobytes.
func (s *State) MaxLive() int { return max(s.Limit>>4, 256) }

// MaxConditions returns how many processes may wait for a condition. The time to reach it grows with its square.
func (s *State) MaxConditions() int { return max(s.Limit>>8, 256) }

// MaxPerEvent returns how many times processes may continue after one event.
func (s *State) MaxPerEvent() int { return 4 * s.Limit }

// A Table is a slice that the scheduler grows. The runner passes it on to the lane's next replication, without clearing it.
type Table[T any] []T

// A Home is a field of each object that processes share. As ordinary Go, the runner sets it to the object's address if that is a
// field of the model, so a copy of the object can tell that it is one. It is 0 otherwise.
type Home int64
