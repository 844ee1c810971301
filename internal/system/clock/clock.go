// Package clock times short intervals.
//
// On Windows, time.Now advances in steps of 0.5 to 16 ms, which is longer than most of what
// Lockstep times. This clock reads the performance counter there, and is Go's own elsewhere.
package clock

import "time"

// An Instant is a reading of the clock, in nanoseconds from an arbitrary origin.
type Instant time.Duration

// Since returns the time that has passed since a reading.
func Since(start Instant) time.Duration { return time.Duration(Now() - start) }

// fromTicks converts the value of a counter that has so many ticks a second.
// The plain product would overflow once the machine had been up for 15 minutes.
func fromTicks(ticks, frequency int64) Instant {
	const second = int64(time.Second)
	return Instant(ticks/frequency*second + ticks%frequency*second/frequency)
}
