package sim

import (
	"slices"

	"github.com/lockstep/lockstep/internal/resultfile"
)

// A scan lends visit some saved jobs, the same ones each time, in any order.
type scan func(visit func(*resultfile.Record)) error

// load enters saved jobs into a new ledger. The values come first, as they decide
// where the unbroken run ends. The histograms within it then need not be kept.
func (l *ledger) load(saved scan) error {
	err := saved(func(r *resultfile.Record) { l.enter(&outcome{job: job(r.Job), events: r.Events, values: r.Values}) })
	if err == nil && slices.ContainsFunc(l.sheets, func(s sheet) bool { return len(s.histograms) > 0 }) {
		err = l.loadHistograms(saved)
	}
	l.resumed = l.finished
	l.skipResumed()
	return err
}

func (l *ledger) loadHistograms(saved scan) error {
	queues := make([]tallyQueue, len(l.sheets))
	return saved(func(r *resultfile.Record) {
		if !l.wants(job(r.Job)) || len(r.Histograms) == 0 {
			return
		}
		place, scenario := l.place(job(r.Job))
		switch s := &l.sheets[scenario]; {
		case place < l.whole:
			queues[scenario].pool(s.histograms, place, r.Histograms)
		case l.unpooled > 2*mostUnpooled: // no run leaves so many, but a merge that was cut off may
			s.forget(place)
			l.finished--
		default:
			s.unpooled[place] = r.Clone().Histograms
			l.unpooled += bytesOf(s.unpooled[place])
			l.gaps = max(l.gaps, job(r.Job))
		}
	})
}

// A tallyQueue pools histograms that come in any order as if they came in the right
// one. Only their tallies have to wait, which are small.
type tallyQueue struct {
	first   int                // the replication that is next in turn
	tallies []resultfile.Tally // from that one on, one for each histogram
}

func (q *tallyQueue) pool(into []*Histogram, replication int, histograms []packed) {
	const absent = -1
	at := (replication - q.first) * len(into)
	for len(q.tallies) < at+len(into) {
		q.tallies = append(q.tallies, resultfile.Tally{Count: absent})
	}
	for i, h := range histograms {
		into[i].poolBins(h)
		q.tallies[at+i] = h.Tally
	}
	for ; len(q.tallies) > 0 && q.tallies[0].Count != absent; q.first++ {
		for i, h := range into {
			h.poolTally(q.tallies[i])
		}
		q.tallies = q.tallies[len(into):]
	}
}
