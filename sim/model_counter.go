package sim

import "github.com/lockstep/lockstep/sim/internal/compiled/statistic"

// A Counter adds things up, such as lost customers or costs. Its metric is the
// total. The option rate of its field's tag adds the total per unit of time.
type Counter statistic.Counter

// Inc adds 1.
func (c *Counter) Inc() { (*statistic.Counter)(c).Inc() }

// Add adds an amount. It panics unless the amount is finite.
func (c *Counter) Add(amount float64) { (*statistic.Counter)(c).Add(amount) }

// Total returns the total since the end of the warm-up, or during the warm-up since time 0.
func (c Counter) Total() float64 { return statistic.Counter(c).Total() }
