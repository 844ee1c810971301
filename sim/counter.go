package sim

// A Counter adds things up, such as lost customers or costs. Its metric is the
// total. The option rate of its field's tag adds the total per unit of time.
type Counter struct{ total float64 }

// Inc adds 1.
func (c *Counter) Inc() { c.total++ }

// Add adds an amount. It panics unless that is finite.
func (c *Counter) Add(amount float64) {
	checkFinite("a counter's amount", amount)
	c.total += float64(amount)
}

// Total returns the total since the warm-up.
func (c Counter) Total() float64 { return c.total }
