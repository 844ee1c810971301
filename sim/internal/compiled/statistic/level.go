package statistic

// A Level is a step function of time, and its integral.
type Level struct {
	value float64
	since float64 // the time of the last change or restart
	area  float64 // the integral up to since
}

// CheckLevel panics unless a level's value is finite.
func CheckLevel(value float64) { checkFinite("a level", value) }

// Set changes the value at the time now. The value must be finite.
func (l *Level) Set(now, value float64) {
	l.area, l.value, l.since = l.Area(now), float64(value), now // the conversion prevents a fused multiply-add
}

// Value returns the current value.
func (l Level) Value() float64 { return l.value }

// Area returns the integral from the last restart until now.
func (l Level) Area(now float64) float64 { return l.area + float64(l.value*(now-l.since)) }

// Restart starts the integral again at the time now, and keeps the value.
func (l *Level) Restart(now float64) { l.area, l.since = 0, now }
