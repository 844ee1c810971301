package qnet

import (
	"maps"
	"math"

	"github.com/lockstep/lockstep/random"
)

// The analyses need only the mean of a time, and whether it is random. So in a graph's copy of a class,
// each sequence has a stand-in in the field of the distribution that it replaces.

// standIn returns the constant with the mean of a sequence. It is 0 only if all the values are.
func standIn(values []float64) random.Distribution {
	total := sumOf(values)
	if total == 0 {
		return random.Constant(0)
	}
	return random.Constant(max(total/float64(len(values)), math.SmallestNonzeroFloat64))
}

func sumOf(values []float64) (total float64) {
	for _, x := range values {
		total += x
	}
	return total
}

// addStandIns gives c a stand-in for each of its sequences. It changes none of the maps that c shares with
// the caller's network.
func (c *Class) addStandIns() {
	if c.Sequences.Arrivals != nil {
		c.Arrivals = standIn(c.Sequences.Arrivals)
	}
	if c.Sequences.Batch != nil {
		c.Batch = standIn(c.Sequences.Batch)
	}
	c.Service, c.Patience = withStandIns(c.Service, c.Sequences.Service), withStandIns(c.Patience, c.Sequences.Patience)
}

func withStandIns(times map[string]random.Distribution, sequences map[string][]float64) map[string]random.Distribution {
	if len(sequences) == 0 {
		return times
	}
	all := make(map[string]random.Distribution, len(times)+len(sequences))
	maps.Copy(all, times)
	for name, values := range sequences {
		all[name] = standIn(values)
	}
	return all
}
