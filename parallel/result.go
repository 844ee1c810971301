package parallel

import "time"

// A Result describes a run. What the model has measured is in its own processes.
type Result struct {
	// These are the same for every protocol, number of workers and placement of the processes.

	Messages int64   // events handled that came from another process
	Timers   int64   // events handled that a process sent to itself
	Time     float64 // the horizon, or without one the time of the last event
	Checksum uint64  // a hash of the time and sender of each process's events, in order

	// These describe what the protocol did. With several workers they depend on timing.

	Workers        int           // the workers that had a process; 1 under EventList
	NullMessages   int64         // counted once for each process that has the sender as a source; 0 except under NullMessage and AcceleratedNull
	Windows        int64         // how often the workers agreed on the earliest possible message; 0 except under ConditionalEvent and AcceleratedNull
	EntitySwitches int64         // events that were not for the same process as their worker's previous one
	Elapsed        time.Duration // measured from the end of the last Start
}

// Efficiency returns the time of an [Ideal] run on the same workers, as a fraction of this run's
// time. The rest of this run's time went to synchronization.
func (r Result) Efficiency(ideal Result) float64 {
	return ratio(ideal.Elapsed.Seconds(), r.Elapsed.Seconds())
}

// NullRatio returns NullMessages divided by Messages, or 0 without messages.
func (r Result) NullRatio() float64 { return ratio(float64(r.NullMessages), float64(r.Messages)) }

// WindowSize returns Time divided by the number of windows, or 0 without windows.
func (r Result) WindowSize() float64 { return ratio(r.Time, float64(r.Windows)) }

func ratio(x, y float64) float64 {
	if y == 0 {
		return 0
	}
	return x / y
}
