package speculate

// Costs convert work into time. All three use the same unit of time, and so do the results.
type Costs struct {
	Unit     float64 // the time for one unit of work, such as an event
	Serial   float64 // the time for the part of an iteration that cannot be split
	Overhead float64 // the time that running in parallel adds to an iteration, such as its barrier
}

// RunTime evaluates equation 2: the time of the parallel run, where busiest is the mean work of
// each iteration's busiest processor. Pass a.MaxW for a run without speculation, and a.Model.MaxV
// or a.Trace.MaxV for one with it.
func (a Analysis) RunTime(c Costs, busiest float64) float64 {
	return float64(float64(a.Iterations) * (c.Serial + float64(c.Unit*busiest) + c.Overhead))
}

// SerialTime is the time of the run on one processor, which has all the work and no overhead.
func (a Analysis) SerialTime(c Costs) float64 {
	c.Overhead = 0
	return a.RunTime(c, a.Total)
}
