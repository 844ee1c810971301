// Package clock times short intervals.
//
// On Windows, time.Now advances in steps of 0.5 to 16 ms, which is longer than most of what
// Lockstep times. This package reads the performance counter there, and Go's clock elsewhere.
package clock

import "time"

// An Instant is a reading of the clock, in nanoseconds from an arbitrary origin.
type Instant time.Duration

// Since returns the time that has passed since start.
func Since(start Instant) time.Duration { return time.Duration(Now() - start) }

// fromTicks converts the value of a counter that advances by frequency ticks a second. It avoids the product
// of ticks and 1e9, which would overflow once the machine had been up for 15 minutes.
func fromTicks(ticks, frequency int64) Instant {
	const second = int64(time.Second)
	return Instant(ticks/frequency*second + ticks%frequency*second/frequency)
}
