package sim

import (
	"math"

	"github.com/lockstep/lockstep/internal/numeric/stats"
	"github.com/lockstep/lockstep/internal/system/bulk"
	"github.com/lockstep/lockstep/internal/system/mem"
	"github.com/lockstep/lockstep/sim/internal/resultfile"
)

// A sheet has the outcomes of one scenario, by replication.
type sheet struct {
	layout     *resultfile.Layout
	antithetic bool
	values     [][]float64     // by metric or extra first
	events     []int64         // or unfinished
	moments    []stats.Moments // of each metric, in the unbroken run
	histograms []*Histogram
	groups     []*stats.GroupCounts // of each histogram that has a percentile
	batches    []resultfile.Batches // of replication 0, if it has any
	unpooled   map[int][]packed     // of the replications beyond the unbroken run
}

const unfinished = -1

// newSheet returns a sheet for replications that record their metrics so many times.
func newSheet(l *resultfile.Layout, records int, antithetic bool) sheet {
	s := sheet{
		layout: l, antithetic: antithetic, values: make([][]float64, l.Width()*records),
		moments: make([]stats.Moments, len(l.Metrics)*records), groups: newGroupCounts(l), unpooled: map[int][]packed{},
	}
	for range l.Histograms {
		s.histograms = append(s.histograms, new(Histogram))
	}
	return s
}

func (s *sheet) enter(replication int, o *outcome) {
	if replication >= len(s.events) {
		s.extend(replication + 1)
	}
	s.events[replication] = o.events
	for i, value := range o.values {
		s.values[i][replication] = value
	}
	if replication == 0 {
		s.batches = o.batches
	}
	if o.histograms != nil {
		s.unpooled[replication] = o.histograms
	}
}

// replicationBytes returns what a replication takes, here and in the result.
func (s *sheet) replicationBytes() uint64 {
	bytes := 8*uint64(len(s.values)+1) + 1
	for _, e := range s.layout.Estimators {
		if e.Kind == resultfile.Deviation { // it keeps its residuals
			bytes += 8
		}
	}
	return bytes
}

// grow makes room for so many replications. If it fails, the sheet still has all that it had.
func (s *sheet) grow(capacity int) (err error) {
	s.events, err = withCapacity(s.events, capacity, unfinished)
	for i := 0; i < len(s.values) && err == nil; i++ {
		s.values[i], err = withCapacity(s.values[i], capacity, math.NaN())
	}
	return err
}

// extend adds unfinished replications, up to a length for which there is room.
func (s *sheet) extend(length int) {
	s.events = s.events[:length]
	for i := range s.values {
		s.values[i] = s.values[i][:length]
	}
}

// withCapacity returns a copy of a slice whose spare capacity is filled with a value.
func withCapacity[T int64 | float64](s []T, capacity int, fill T) ([]T, error) {
	if err := mem.Check(8 * uint64(capacity)); err != nil {
		return s, err
	}
	roomy := make([]T, capacity)
	for i := bulk.Copy(roomy, s); i < capacity; i++ {
		roomy[i] = fill
	}
	return roomy[:len(s)], nil
}

// column returns a metric's values in the first replications.
func (s *sheet) column(metric, replications int) []float64 {
	return s.values[metric][:replications:replications]
}

func (s *sheet) extra(index, replications int) []float64 {
	return s.column(len(s.layout.Metrics)+index, replications)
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
// of an antithetic pair waits for the second. It returns the bytes that it has freed.
func (s *sheet) include(replication int) (freed int) {
	switch {
	case !s.antithetic:
		for i, values := range s.values[:len(s.moments)] {
			s.moments[i].Add(values[replication])
		}
	case replication%2 == 1:
		for i, values := range s.values[:len(s.moments)] {
			s.moments[i].Add(observation(values[replication-1 : replication+1]))
		}
	}
	if len(s.unpooled) == 0 {
		return 0
	}
	histograms := s.unpooled[replication]
	delete(s.unpooled, replication)
	for i, h := range histograms {
		s.histograms[i].poolTally(h.Tally)
	}
	s.addBins(replication, histograms)
	return bytesOf(histograms)
}

// addBins counts a replication's observations, in any order. The replications, or the
// antithetic pairs, are dealt to the groups in turn.
func (s *sheet) addBins(replication int, histograms []packed) {
	group := replication / observationSize(s.antithetic) % stats.Groups
	for i := range histograms {
		if s.histograms[i].poolBins(histograms[i]); s.groups[i] != nil {
			addToGroup(s.groups[i], group, &histograms[i])
		}
	}
}
