package storage

// A Limit is the value of sim.Options.Limit, which the runner writes into every line and
// pool of a model. It is 0 in a line or pool that the model has made itself during the run.
type Limit int

// DefaultLimit is the default of sim.Options.Limit.
const DefaultLimit = 1 << 20

// MaxLen returns how many values a pool may hold. A line tests it only when its ring is full, and so may reach
// the next power of two.
func (l Limit) MaxLen() int {
	if l == 0 {
		return DefaultLimit
	}
	return int(l)
}

// MaxPerInstant returns how many events may run without the clock advancing.
func (l Limit) MaxPerInstant() int { return 4 * int(l) }
