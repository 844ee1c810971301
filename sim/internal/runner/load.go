package runner

import (
	"cmp"
	"fmt"
	"slices"
	"unsafe"

	"github.com/lockstep/lockstep/internal/system/mem"
	"github.com/lockstep/lockstep/sim/internal/estimate"
	"github.com/lockstep/lockstep/sim/internal/resultfile"
)

// A recordScanner calls visit with each of some saved records, in any order. It can be called
// again, and then visits the same records. A record is valid only during its visit.
type recordScanner func(visit func(*resultfile.Record)) error

// load adds saved records to a new scheduler. A record is one job's results. The histograms may be too many to hold
// in memory, and must be merged in order, so load may scan the records more than once.
func (s *scheduler) load(scan recordScanner) (err error) {
	if s.rule != nil && s.rule.NeedsHistograms() {
		err = s.loadInOrder(scan)
	} else {
		err = s.loadValuesFirst(scan)
	}
	s.numResumed = s.numFinished
	s.skipResumed()
	return err
}

// loadInOrder loads each record with its histograms, for a stopping rule that reads them. A record that is too far
// beyond the scheduler's finished prefix to be kept in memory is left for the next scan. Only a merged file needs
// more than one scan.
func (s *scheduler) loadInOrder(scan recordScanner) error {
	for {
		finishedBefore, skipped := s.numFinished, false
		err := scan(func(r *resultfile.Record) {
			j := job(r.Job)
			if !s.wants(j) || s.hasFinished(j) {
				return
			}
			o := outcome{Record: *r.Clone()}
			maxAhead := 2 * maxPendingBytes / (1 + estimate.HistogramBytes(o.Histograms)) / len(s.samples)
			if index, _ := s.indexOf(j); index-s.prefix > maxAhead {
				skipped = true
				return
			}
			s.lastResumed = max(s.lastResumed, j)
			s.addOutcome(&o)
		})
		if err != nil || !skipped || s.numFinished == finishedBefore || s.isComplete() {
			return err
		}
	}
}

// loadValuesFirst loads the values in one scan, which shows where the finished prefix ends. A
// second scan can then merge the histograms within that prefix without keeping them.
func (s *scheduler) loadValuesFirst(scan recordScanner) error {
	err := scan(func(r *resultfile.Record) {
		o := outcome{Record: *r}
		o.Histograms = nil
		s.addOutcome(&o)
	})
	if err == nil && slices.ContainsFunc(s.samples, func(sample estimate.Sample) bool { return len(sample.Layout.Histograms) > 0 }) {
		err = s.loadHistograms(scan)
	}
	return err
}

// loadHistograms is the second scan of loadValuesFirst. It merges the histograms within the prefix, and keeps the
// others for later.
func (s *scheduler) loadHistograms(scan recordScanner) error {
	buffers := make([]reorderBuffer, len(s.samples))
	var memoryErr error
	err := scan(func(r *resultfile.Record) {
		if !s.wants(job(r.Job)) || len(r.Histograms) == 0 || memoryErr != nil {
			return
		}
		index, scenario := s.indexOf(job(r.Job))
		switch sample := &s.samples[scenario]; {
		case index < s.prefix:
			sample.MergeBins(index, r.Histograms)
			memoryErr = buffers[scenario].add(sample, index, r.Histograms)
		case s.pendingBytes > 2*maxPendingBytes:
			// No run leaves this much beyond the prefix, but an interrupted merge may. The job will run again.
			sample.Remove(index)
			s.numFinished--
		default:
			histograms := r.Clone().Histograms
			sample.StoreHistograms(index, histograms)
			s.pendingBytes += estimate.HistogramBytes(histograms)
			s.lastResumed = max(s.lastResumed, job(r.Job))
		}
	})
	return cmp.Or(err, memoryErr)
}

// A reorderBuffer merges the tallies of histograms in the order of their replications, though
// they arrive in any order. A tally has sums of floats, which depend on the order, and it is small
// enough to keep. The bins are large, but need no order.
type reorderBuffer struct {
	next    int                // the replication that must be merged next
	tallies []resultfile.Tally // of the replications from next on; each has one for each histogram
}

// add takes the histograms of a replication, and merges into the sample all tallies that are now in order.
func (b *reorderBuffer) add(sample *estimate.Sample, replication int, histograms []resultfile.Histogram) error {
	const absent = -1 // a count that marks a tally which has not arrived
	each := len(sample.Layout.Histograms)
	start := (replication - b.next) * each
	end := start + each
	if end > cap(b.tallies) {
		capacity := end + end/2
		if err := mem.Check(uint64(capacity) * uint64(unsafe.Sizeof(resultfile.Tally{}))); err != nil {
			return fmt.Errorf("sim: the histograms of the saved replications do not fit: %w", err)
		}
		b.tallies = append(make([]resultfile.Tally, 0, capacity), b.tallies...)
	}
	for len(b.tallies) < end {
		b.tallies = append(b.tallies, resultfile.Tally{Count: absent})
	}
	for i, h := range histograms {
		b.tallies[start+i] = h.Tally
	}
	for len(b.tallies) > 0 && b.tallies[0].Count != absent {
		for i, tally := range b.tallies[:each] {
			sample.MergeTally(i, tally)
		}
		b.tallies = b.tallies[each:]
		b.next++
	}
	return nil
}
