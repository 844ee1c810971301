package calendars

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/cmd/lockstep/internal/study"
	"github.com/lockstep/lockstep/cmd/lockstep/internal/study/chart"
	"github.com/lockstep/lockstep/hold"
	"github.com/lockstep/lockstep/internal/benchmark/measure"
	"github.com/lockstep/lockstep/internal/numeric/checksum"
)

// classicDists are the distributions of the increments by which a hold postpones an event.
var classicDists = []hold.Dist{hold.Exponential, hold.Uniform, hold.Biased, hold.Bimodal, hold.Triangular, hold.Constant}

// incrementTests holds a trial of the plain hold model for each of classicDists, as in the
// earlier comparisons that the paper reviews.
type incrementTests []*trial

func planIncrements(set *trialSet) (all incrementTests) {
	for _, dist := range classicDists {
		run := func(r *queueResult) error {
			results, err := measure.Plan{
				Queues: []string{r.queue}, Sizes: []int{Paper.Size}, Lanes: r.lanes, Holds: Paper.Holds, Dist: dist, Seed: set.seed,
				RunsInBudget: passes * len(calendar.Names()), // Run is called for each queue in each pass, and those calls share one time budget
			}.Run()
			if err != nil {
				return err
			}
			r.nsPerOp[0].Record(results[0].NsPerHold)
			r.checksum = results[0].Checksum
			return nil
		}
		all = append(all, set.add(trial{label: "hold, " + dist.String(), run: run}))
	}
	return all
}

func (all incrementTests) write(s *study.Study) error {
	rows := [][]string{{"dist", "size", "holds", "queue", "lanes", "isa", "ns_per_hold", "checksum"}}
	c := chart.Rows{
		Title: fmt.Sprintf("The plain hold model with the classic increments\n%d holds at %d events, %s, %d lanes", Paper.Holds, Paper.Size, s.ISA, Paper.Lanes),
		X:     "nanoseconds for one hold in one lane", Rows: rowsOfTrials(all...),
	}
	for i, t := range all {
		dist := classicDists[i].String()
		c.Series = append(c.Series, dist)
		for _, r := range t.results {
			rows = append(rows, []string{
				dist, strconv.Itoa(Paper.Size), strconv.Itoa(Paper.Holds), r.queue, strconv.Itoa(r.lanes), s.ISA,
				study.FormatNumber(r.ns()), checksum.Text(r.checksum),
			})
		}
	}
	return errors.Join(s.WriteTable("increments.csv", rows), s.WritePlot("increments.svg", c))
}
