package sim

// A Level is a quantity that keeps its value between events, such as the length
// of a line. It starts at 0. Its metric is its average over time.
type Level struct {
	value, since float64
	area         float64 // from the warm-up until since
}

// Set gives the level a value from now on. It panics unless that is finite.
func (l *Level) Set(s *Sim, value float64) {
	checkFinite("a level", value)
	l.set(s, value)
}

func (l *Level) set(s *Sim, value float64) {
	l.area, l.value, l.since = l.areaAt(s.Now()), float64(value), s.Now()
}

// Add changes the level by an amount from now on.
func (l *Level) Add(s *Sim, amount float64) { l.Set(s, l.value+float64(amount)) }

// Value returns the present value.
func (l Level) Value() float64 { return l.value }

// Mean returns the average from the warm-up until now, or NaN if no time has passed.
func (l Level) Mean(s *Sim) float64 { return l.areaAt(s.Now()) / s.Measured() }

func (l Level) areaAt(now float64) float64 { return l.area + float64(l.value*(now-l.since)) }
