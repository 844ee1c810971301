package calendars

import (
	"math"
	"slices"
	"strconv"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/cmd/lockstep/internal/study"
	"github.com/lockstep/lockstep/hold"
	"github.com/lockstep/lockstep/internal/numeric/checksum"
	"github.com/lockstep/lockstep/internal/system/clock"
)

// markovTrial returns a trial that runs the Markov hold model for the given number of
// operations in each lane. The filling is not timed.
func markovTrial(label string, c hold.MarkovConfig, operations int) trial {
	// The queue gets room to grow, since a run is so short that one reallocation would be a large
	// part of its time.
	capacity := c.Size + min(operations, 2*c.Size)
	return trial{label: label, run: func(r *queueResult) error {
		q, err := calendar.New(r.queue, r.lanes, capacity)
		if err != nil {
			return err
		}
		m, err := hold.NewMarkov(q, c)
		if err != nil {
			return err
		}
		start := clock.Now()
		err = m.Run(operations)
		r.nsPerOp[0].Record(clock.NsPerOperation(start, m.Executed()))
		r.executed, r.retired, r.checksum = m.Executed(), m.Retired().Count(), m.Checksum()
		return err
	}}
}

// markovHeader returns a table of Markov trials with only its header. The first column, whose
// heading is firstHeading, identifies the trial.
func markovHeader(firstHeading string) [][]string {
	return [][]string{{
		firstHeading, "alpha", "beta", "correlation", "size", "operations", "queue", "lanes", "isa", "ns_per_op", "executed", "retired", "checksum",
	}}
}

// markovRows returns a row for each queue in the trial t, for a table that markovHeader has
// started.
func markovRows(firstCell string, c hold.Chain, size, operations int, t *trial, isa string) (rows [][]string) {
	// Four decimals are enough for every probability of a sweep. Adding 0 turns -0 into 0.
	decimal := func(p float64) string { return strconv.FormatFloat(math.Round(p*1e4)/1e4+0, 'f', -1, 64) }
	settings := []string{firstCell, decimal(c.Alpha), decimal(c.Beta), decimal(c.Correlation()), strconv.Itoa(size), strconv.Itoa(operations)}
	for _, r := range t.results {
		rows = append(rows, slices.Concat(settings, []string{
			r.queue, strconv.Itoa(r.lanes), isa,
			study.FormatNumber(r.ns()), strconv.FormatInt(r.executed, 10), strconv.Itoa(r.retired), checksum.Text(r.checksum),
		}))
	}
	return rows
}
