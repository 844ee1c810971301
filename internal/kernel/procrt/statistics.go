package procrt

// These two statistics do for what processes share what sim.Level and sim.Tally do for a model. Every wait updates
// several, so they are smaller, and check nothing: the numbers that they get are finite.

// A Count is a whole number that keeps its value between events, such as the length of a line. Its metric is its average over time.
type Count struct {
	value int
	// offset is the integral from the last restart until any time, minus the value times that time.
	// Unlike the integral, it needs no time of the last change.
	offset float64
}

// Value returns the current value.
func (c *Count) Value() int { return c.value }

// Add changes the value at the time now.
func (c *Count) Add(now float64, change int) {
	c.value += change
	c.offset -= float64(float64(change) * now) // the conversion prevents a fused multiply-add
}

// Area returns the integral from the last restart until now.
func (c *Count) Area(now float64) float64 {
	return max(c.offset+float64(float64(c.value)*now), 0) // rounding could make it negative
}

// Restart starts the integral again at the time now, and keeps the value.
func (c *Count) Restart(now float64) { c.offset = -float64(float64(c.value) * now) }

// Durations are those of some waits. Their metric is their mean.
type Durations struct{ Count, Sum float64 }

// Add records a duration.
func (d *Durations) Add(duration float64) { d.Count, d.Sum = d.Count+1, d.Sum+duration }
