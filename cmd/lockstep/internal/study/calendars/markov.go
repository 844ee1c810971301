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

// addMarkov adds a trial of the Markov hold model.
func (b *bench) addMarkov(subject string, c hold.MarkovConfig, operations int) *trial {
	c.Seed = b.seed
	// A run is so short that one reallocation would be a large part of its time.
	room := c.Size + min(operations, 2*c.Size)
	return b.add(trial{subject: subject, time: func(queue string, lanes int) (timing, error) {
		q, err := calendar.New(queue, lanes, room)
		if err != nil {
			return timing{}, err
		}
		m, err := hold.NewMarkov(q, c)
		if err != nil {
			return timing{}, err
		}
		start := clock.Now()
		err = m.Run(operations)
		return timing{ns: nsSince(start, m.Executed()), executed: m.Executed(), retired: m.Retired().Count(), checksum: m.Checksum()}, err
	}})
}

// markovHeader starts a table of Markov trials, whose first column tells them apart.
func markovHeader(first string) [][]string {
	return [][]string{{
		first, "alpha", "beta", "correlation", "size", "operations", "queue", "lanes", "isa", "ns_per_op", "executed", "retired", "checksum",
	}}
}

func markovRows(first string, c hold.Chain, size, operations int, t *trial, isa string) (rows [][]string) {
	// Four decimals hold every probability of a sweep. Adding 0 turns -0 into 0.
	exact := func(p float64) string { return strconv.FormatFloat(math.Round(p*1e4)/1e4+0, 'f', -1, 64) }
	settings := []string{first, exact(c.Alpha), exact(c.Beta), exact(c.Correlation()), strconv.Itoa(size), strconv.Itoa(operations)}
	for _, r := range t.best {
		rows = append(rows, slices.Concat(settings, []string{
			r.queue, strconv.Itoa(r.lanes), isa,
			study.Number(r.ns[0]), strconv.FormatInt(r.executed, 10), strconv.Itoa(r.retired), checksum.Text(r.checksum),
		}))
	}
	return rows
}
