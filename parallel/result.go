package parallel

import "time"

// A Result describes a run. What the model has measured is in its own processes.
type Result struct {
	// These are the same for every protocol, number of workers and placement.

	Messages int64   // events handled that came from another process
	Timers   int64   // events handled that a process sent to itself
	Time     float64 // the horizon, or without one the time of the last event
	Checksum uint64  // of the time and sender of each process's events, in order

	// These tell what the protocol did, and with several workers they depend on timing.

	Workers        int           // those that had a process
	NullMessages   int64         // one for each process that hears of a source's progress
	Windows        int64         // computations of the earliest conditional event
	EntitySwitches int64         // events that a worker handled after another process's, or first
	Elapsed        time.Duration // from after the last Start
}

// Efficiency returns the share of the run's time that an [Ideal] run took on the same
// workers. The rest went to synchronization.
func (r Result) Efficiency(ideal Result) float64 {
	return ratio(ideal.Elapsed.Seconds(), r.Elapsed.Seconds())
}

// NullRatio returns the null messages for each message, or 0 without messages.
func (r Result) NullRatio() float64 { return ratio(float64(r.NullMessages), float64(r.Messages)) }

// WindowSize returns Time divided by the number of windows, or 0 without windows.
func (r Result) WindowSize() float64 { return ratio(r.Time, float64(r.Windows)) }

func ratio(x, y float64) float64 {
	if y == 0 {
		return 0
	}
	return x / y
}
