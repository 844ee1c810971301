package sim

import (
	"math"

	"github.com/lockstep/lockstep/internal/stats"
)

// A sheet has the outcomes of one scenario, by replication.
type sheet struct {
	values     [][]float64     // by metric first
	events     []int64         // or unfinished
	moments    []stats.Moments // of each metric, in the unbroken run
	histograms []*Histogram
	unpooled   map[int][]packed // of the replications beyond the unbroken run
}

const unfinished = -1

// newSheet returns a sheet for replications that record their metrics so many times.
func newSheet(a *anatomy, records int) sheet {
	columns := len(a.metrics) * records
	s := sheet{values: make([][]float64, columns), moments: make([]stats.Moments, columns), unpooled: map[int][]packed{}}
	for range a.pooled {
		s.histograms = append(s.histograms, new(Histogram))
	}
	return s
}

func (s *sheet) enter(replication int, o *outcome) {
	for len(s.events) <= replication {
		s.events = append(s.events, unfinished)
		for i := range s.values {
			s.values[i] = append(s.values[i], math.NaN())
		}
	}
	s.events[replication] = o.events
	for i, value := range o.values {
		s.values[i][replication] = value
	}
	if o.histograms != nil {
		s.unpooled[replication] = o.histograms
	}
}

func (s *sheet) has(replication int) bool {
	return replication < len(s.events) && s.events[replication] != unfinished
}

func (s *sheet) forget(replication int) {
	s.events[replication] = unfinished
	for _, values := range s.values {
		values[replication] = math.NaN()
	}
}

// bytesOf returns about how much memory some histograms hold.
func bytesOf(histograms []packed) (total int) {
	for _, h := range histograms {
		total += 200 + 16*(cap(h.Negative)+cap(h.Positive))
	}
	return total
}

// include adds the next replication to the moments and the histograms. The first
// of an antithetic pair waits for the second.
func (s *sheet) include(replication int, antithetic bool) {
	if size := observationSize(antithetic); (replication+1)%size == 0 {
		for i, values := range s.values {
			s.moments[i].Add(observation(values[replication+1-size : replication+1]))
		}
	}
	for i, h := range s.unpooled[replication] {
		s.histograms[i].pool(h)
	}
	delete(s.unpooled, replication)
}
