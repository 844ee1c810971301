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

var classicDists = []hold.Dist{hold.Exponential, hold.Uniform, hold.Biased, hold.Bimodal, hold.Triangular, hold.Constant}

// incrementTests is the plain hold model with each of classicDists, as in the earlier
// comparisons that the paper reviews.
type incrementTests []*trial

func planIncrements(b *bench) (all incrementTests) {
	for _, dist := range classicDists {
		time := func(queue string, lanes int) (timing, error) {
			results, err := measure.Plan{
				Queues: []string{queue}, Sizes: []int{Paper.Size}, Lanes: lanes, Holds: Paper.Holds, Dist: dist, Seed: b.seed,
				Passes: passes * len(calendar.Names()), // so many such plans share one budget
			}.Run()
			if err != nil {
				return timing{}, err
			}
			return timing{ns: []float64{results[0].NsPerHold}, checksum: results[0].Checksum}, nil
		}
		all = append(all, b.add(trial{subject: "hold, " + dist.String(), time: time}))
	}
	return all
}

func (all incrementTests) write(s *study.Study) error {
	rows := [][]string{{"dist", "size", "holds", "queue", "lanes", "isa", "ns_per_hold", "checksum"}}
	c := chart.Rows{
		Title: fmt.Sprintf("The plain hold model with the classic increments\n%d holds at %d events, %s, %d lanes", Paper.Holds, Paper.Size, s.ISA, Paper.Lanes),
		X:     "nanoseconds for one hold in one lane", Subjects: byTrial(all...),
	}
	for i, t := range all {
		dist := classicDists[i].String()
		c.Series = append(c.Series, dist)
		for _, r := range t.best {
			rows = append(rows, []string{
				dist, strconv.Itoa(Paper.Size), strconv.Itoa(Paper.Holds), r.queue, strconv.Itoa(r.lanes), s.ISA,
				study.Number(r.ns[0]), checksum.Text(r.checksum),
			})
		}
	}
	return errors.Join(s.WriteTable("increments.csv", rows), s.WritePlot("increments.svg", c))
}
