package sim

import "github.com/lockstep/lockstep/sim/internal/compiled/statistic"

// A Level is a quantity that keeps its value between events, such as the length
// of a line. It starts at 0. Its metric is its average over time.
type Level statistic.Level

// Set gives the level a value from now on. It panics unless the value is finite.
func (l *Level) Set(s *Sim, value float64) {
	statistic.CheckLevel(value)
	l.setUnchecked(s, value)
}

func (l *Level) setUnchecked(s *Sim, value float64) { (*statistic.Level)(l).Set(s.Now(), value) }

// Add changes the level by an amount from now on.
func (l *Level) Add(s *Sim, amount float64) {
	l.Set(s, l.Value()+float64(amount)) // the conversion prevents a fused multiply-add with a product in the model
}

// Value returns the current value.
func (l Level) Value() float64 { return statistic.Level(l).Value() }

// Mean returns the average since the end of the warm-up, or during the warm-up since time 0.
// It returns NaN if no time has passed since then.
func (l Level) Mean(s *Sim) float64 { return statistic.Level(l).Area(s.Now()) / s.Measured() }
