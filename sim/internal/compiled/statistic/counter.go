package statistic

// A Counter is a running total.
type Counter struct{ total float64 }

// Inc adds 1.
func (c *Counter) Inc() { c.total++ }

// Add adds an amount. It panics unless the amount is finite.
func (c *Counter) Add(amount float64) {
	checkFinite("a counter's amount", amount)
	c.total += float64(amount) // the conversion prevents a fused multiply-add
}

// Total returns the total.
func (c Counter) Total() float64 { return c.total }
