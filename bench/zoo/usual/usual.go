// Package usual contains a simulator of each model of package zoo, as it is usually written in Go:
// container/heap with a pointer to each event, slices for waiting lines, and math/rand/v2.
//
// Each simulator runs the same kinds of event as its model, so that their times per event can be
// compared, and keeps the statistics that the model reports. Its random numbers differ from the
// model's, so the two agree only statistically.
package usual

import "math/rand/v2"

// A Simulator runs one replication, records its metrics, and returns its number of events.
type Simulator func(replication int, record Recorder) (events int64)

// A Recorder takes the value of a metric, under the name that the model gives it. The
// value is NaN if there was no observation.
type Recorder func(metric string, value float64)

func newRand(replication int) *rand.Rand { return rand.New(rand.NewPCG(1, uint64(replication))) }
