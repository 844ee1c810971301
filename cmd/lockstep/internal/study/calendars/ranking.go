package calendars

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/cmd/lockstep/internal/study"
	"github.com/lockstep/lockstep/cmd/lockstep/internal/study/chart"
	"github.com/lockstep/lockstep/internal/numeric/checksum"
)

// A Ranking orders the queues by speed. It is the counterpart of the paper's Table V.
type Ranking struct {
	Standings []Standing // the fastest on the token ring first
	Retired   int        // the number of lanes that have run empty under the Markov hold model

	test ringTest
}

// A Standing is how a queue does on the token ring and under the Markov hold model.
type Standing struct {
	Queue        string
	Ring, Markov Place // in nanoseconds for an operation
	// PaperRing and PaperMarkov are the paper's own figures, for a whole run. They are zero
	// for a queue that the paper does not have.
	PaperRing, PaperMarkov Place
}

// A Place is a time, and its rank from 1 for the fastest.
type Place struct {
	Time float64
	Rank int
}

// Cells formats the time, with the given number of decimals, and the rank. For the zero Place,
// both cells hold the argument missing.
func (p Place) Cells(decimals int, missing string) []string {
	if p.Rank == 0 {
		return []string{missing, missing}
	}
	return []string{strconv.FormatFloat(p.Time, 'f', decimals, 64), strconv.Itoa(p.Rank)}
}

// The times in the paper's Table V, measured on a Sequent Symmetry. The paper's standard
// calendar queue keeps equal times in order, as ours does. Its optimized calendar queue has no counterpart
// here, but counts in the paper's ranks.
var publishedRing, publishedMarkov = map[string]float64{
	"calendarqueue": 94.69, "linkedlist": 48.88, "twolist": 46.02, "pagoda": 26.51, "skiplist": 15.14,
	"optimized calendar": 12.28, "ternaryheap": 12.02, "binaryheap": 11.84, "binomial": 11.79, "henriksen": 10.67,
	"skewup": 10.35, "skew": 10.28, "leftist": 10.27, "pairing": 10.21, "splay": 10.01,
}, map[string]float64{
	"calendarqueue": 57.19, "linkedlist": 38.17, "twolist": 33.46, "pagoda": 19.86, "skiplist": 16.10,
	"optimized calendar": 15.11, "ternaryheap": 15.83, "binaryheap": 15.63, "binomial": 15.60, "henriksen": 14.72,
	"skewup": 14.51, "skew": 14.46, "leftist": 14.22, "pairing": 14.13, "splay": 13.89,
}

// places ranks the queues by their times. Both maps are keyed by the queue's name. Equal times
// share a rank.
func places(times map[string]float64) map[string]Place {
	sorted, all := slices.Sorted(maps.Values(times)), map[string]Place{}
	for queue, time := range times {
		all[queue] = Place{time, 1 + slices.Index(sorted, time)}
	}
	return all
}

// places ranks the queues by their times in the trial.
func (t *trial) places() map[string]Place {
	times := map[string]float64{}
	for _, r := range t.results {
		times[r.queue] = r.ns()
	}
	return places(times)
}

// rank builds the ranking. The trials must have run.
func (test ringTest) rank() Ranking {
	r := Ranking{Retired: test.markov.results[0].retired, test: test}
	ring, markov, paperRing, paperMarkov := test.trace.places(), test.markov.places(), places(publishedRing), places(publishedMarkov)
	for _, queue := range calendar.Names() {
		r.Standings = append(r.Standings, Standing{queue, ring[queue], markov[queue], paperRing[queue], paperMarkov[queue]})
	}
	slices.SortStableFunc(r.Standings, func(a, b Standing) int { return cmp.Compare(a.Ring.Rank, b.Ring.Rank) })
	return r
}

func (r Ranking) write(s *study.Study) error {
	rows := [][]string{{
		"queue", "lanes", "isa", "ring_ns_per_op", "ring_rank", "markov_ns_per_op", "markov_rank",
		"paper_ring_time", "paper_ring_rank", "paper_markov_time", "paper_markov_rank",
		"markov_size", "markov_retired", "ring_checksum", "markov_checksum",
	}}
	for _, q := range r.Standings {
		trace, markov := r.test.trace.result(q.Queue), r.test.markov.result(q.Queue)
		rows = append(rows, slices.Concat(
			[]string{q.Queue, strconv.Itoa(trace.lanes), s.ISA},
			q.Ring.Cells(3, ""), q.Markov.Cells(3, ""), q.PaperRing.Cells(2, ""), q.PaperMarkov.Cells(2, ""),
			[]string{strconv.Itoa(Paper.MimicSize), strconv.Itoa(markov.retired), checksum.Text(trace.checksum), checksum.Text(markov.checksum)},
		))
	}
	c := chart.Rows{
		Title: fmt.Sprintf("The token ring's trace, and Markov hold in bursts of 1 to %d from %d events\n%s, %d lanes",
			Paper.Burst, Paper.MimicSize, s.ISA, Paper.Lanes),
		X: nsPerOpLabel, Series: []string{"token ring", "Markov hold"}, Rows: rowsOfTrials(r.test.trace, r.test.markov),
	}
	return errors.Join(s.WriteTable("ranking.csv", rows), s.WritePlot("ranking.svg", c))
}
