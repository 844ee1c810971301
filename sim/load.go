package sim

import (
	"cmp"
	"fmt"
	"slices"
	"unsafe"

	"github.com/lockstep/lockstep/internal/system/mem"
	"github.com/lockstep/lockstep/sim/internal/resultfile"
)

// A scan lends visit some saved jobs, the same ones each time, in any order.
type scan func(visit func(*resultfile.Record)) error

// load enters saved jobs into a new ledger.
func (l *ledger) load(saved scan) (err error) {
	if l.rule.readsHistograms() {
		err = l.loadInOrder(saved)
	} else {
		err = l.loadValuesFirst(saved)
	}
	l.resumed = l.finished
	l.skipResumed()
	return err
}

func outcomeOf(r *resultfile.Record) outcome {
	return outcome{job: job(r.Job), events: r.Events, values: r.Values, histograms: r.Histograms, batches: r.Batches}
}

// loadValuesFirst lets the values decide where the unbroken run ends. The histograms
// within it then need not be kept.
func (l *ledger) loadValuesFirst(saved scan) error {
	err := saved(func(r *resultfile.Record) {
		o := outcomeOf(r)
		o.histograms = nil
		l.enter(&o)
	})
	if err == nil && slices.ContainsFunc(l.sheets, func(s sheet) bool { return len(s.histograms) > 0 }) {
		err = l.loadHistograms(saved)
	}
	return err
}

// loadInOrder is for a stopping rule that reads the histograms. A job that is too far beyond
// the unbroken run to be kept in memory is left to the next scan. Only a merged file needs more than one.
func (l *ledger) loadInOrder(saved scan) error {
	for {
		before, skipped := l.finished, false
		err := saved(func(r *resultfile.Record) {
			place, scenario := l.place(job(r.Job))
			if !l.wants(job(r.Job)) || l.sheets[scenario].has(place) {
				return
			}
			o := outcomeOf(r.Clone())
			if ahead := place - l.whole; ahead > 2*mostUnpooled/(1+bytesOf(o.histograms))/len(l.sheets) {
				skipped = true
				return
			}
			l.gaps = max(l.gaps, o.job)
			l.enter(&o)
		})
		if err != nil || !skipped || l.finished == before || l.complete() {
			return err
		}
	}
}

func (l *ledger) loadHistograms(saved scan) error {
	queues := make([]tallyQueue, len(l.sheets))
	var shortage error
	err := saved(func(r *resultfile.Record) {
		if !l.wants(job(r.Job)) || len(r.Histograms) == 0 || shortage != nil {
			return
		}
		place, scenario := l.place(job(r.Job))
		switch s := &l.sheets[scenario]; {
		case place < l.whole:
			s.addBins(place, r.Histograms)
			shortage = queues[scenario].pool(s.histograms, place, r.Histograms)
		case l.unpooled > 2*mostUnpooled: // no run leaves so many, but a merge that was cut off may
			s.forget(place)
			l.finished--
		default:
			s.unpooled[place] = r.Clone().Histograms
			l.unpooled += bytesOf(s.unpooled[place])
			l.gaps = max(l.gaps, job(r.Job))
		}
	})
	return cmp.Or(err, shortage)
}

// A tallyQueue pools the tallies of histograms that come in any order as if they came in
// the right one. The bins need no order, and the tallies are small.
type tallyQueue struct {
	first   int                // the replication that is next in turn
	tallies []resultfile.Tally // from that one on, one for each histogram
}

func (q *tallyQueue) pool(into []*Histogram, replication int, histograms []packed) error {
	const absent = -1
	at := (replication - q.first) * len(into)
	if end := at + len(into); end > cap(q.tallies) {
		capacity := end + end/2
		if err := mem.Check(uint64(capacity) * uint64(unsafe.Sizeof(resultfile.Tally{}))); err != nil {
			return fmt.Errorf("sim: the histograms of the saved replications do not fit: %w", err)
		}
		q.tallies = append(make([]resultfile.Tally, 0, capacity), q.tallies...)
	}
	for len(q.tallies) < at+len(into) {
		q.tallies = append(q.tallies, resultfile.Tally{Count: absent})
	}
	for i, h := range histograms {
		q.tallies[at+i] = h.Tally
	}
	for ; len(q.tallies) > 0 && q.tallies[0].Count != absent; q.first++ {
		for i, h := range into {
			h.poolTally(q.tallies[i])
		}
		q.tallies = q.tallies[len(into):]
	}
	return nil
}
