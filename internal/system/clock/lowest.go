package clock

import "math"

// A Lowest keeps the lowest of repeated timings of one piece of work. Other programs on the
// machine only ever add to a time, so the lowest is the best estimate of the work's own cost.
// The zero Lowest holds no timing.
type Lowest struct {
	value    float64
	recorded bool
}

// Record adds a timing, and returns the lowest so far.
func (l *Lowest) Record(timing float64) float64 {
	*l = Lowest{min(l.Value(), timing), true}
	return l.value
}

// Value returns the lowest timing, or +Inf if none has been recorded.
func (l Lowest) Value() float64 {
	if !l.recorded {
		return math.Inf(1)
	}
	return l.value
}

// A LowestByKey keeps a [Lowest] for each of several pieces of work.
type LowestByKey[Key comparable] map[Key]Lowest

// Record adds a timing for key, and returns the lowest so far for that key.
func (m LowestByKey[Key]) Record(key Key, timing float64) float64 {
	lowest := m[key]
	lowest.Record(timing)
	m[key] = lowest
	return lowest.value
}

// NsPerOperation returns the nanoseconds since start, divided by a number of operations.
// The result is never 0, although a coarse clock can miss a short interval.
func NsPerOperation(start Instant, operations int64) float64 {
	return float64(max(Since(start), 1)) / float64(operations)
}
