package calendars

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/cmd/lockstep/internal/study"
	"github.com/lockstep/lockstep/cmd/lockstep/internal/study/chart"
	"github.com/lockstep/lockstep/hold"
	"github.com/lockstep/lockstep/internal/numeric/checksum"
)

// stressTests is the counterpart of Tables III and IV, and of Figures 8 to 10.
type stressTests []stressTest

type stressTest struct {
	drift hold.Drift
	sizes []stressSize
}

type stressSize struct {
	size  int
	seeds []*trial
}

func planStress(b *bench) (all stressTests) {
	for _, drift := range []hold.Drift{hold.Growth, hold.Shrink, hold.Random} {
		test := stressTest{drift: drift}
		for _, size := range Paper.StressSizes {
			at := stressSize{size: size}
			for i := range uint64(Paper.Seeds) {
				at.seeds = append(at.seeds, b.add(stressTrial(drift, size, b.seed+i)))
			}
			test.sizes = append(test.sizes, at)
		}
		all = append(all, test)
	}
	return all
}

func stressTrial(drift hold.Drift, size int, seed uint64) trial {
	// A short phase suffers most from an interruption, and costs least to repeat.
	rounds := max(1, slices.Max(Paper.StressSizes)/16/size)
	time := func(queue string, lanes int) (timing, error) {
		q, err := calendar.New(queue, lanes, 2*size)
		if err != nil {
			return timing{}, err
		}
		return fastest(rounds, func() (timing, error) {
			p, err := hold.Stress(q, drift, size, seed)
			return timing{ns: p.NsPerOp[:], checksum: p.Checksum}, err
		})
	}
	return trial{subject: fmt.Sprintf("%s, n = %d", drift, size), long: true, brief: true, time: time}
}

// mean returns a queue's phases over all seeds. As in the paper, the efficiency is
// a ratio of their means.
func (at stressSize) mean(queue string) (p hold.Phases) {
	for _, t := range at.seeds {
		r := t.of(queue)
		for phase, ns := range r.ns {
			p.NsPerOp[phase] += ns / float64(len(at.seeds))
		}
		p.Checksum = checksum.Lane(p.Checksum, r.checksum)
	}
	return p
}

func (all stressTests) write(s *study.Study) error {
	rows := [][]string{{"drift", "size", "seeds", "queue", "lanes", "isa", "first_ns_per_op", "second_ns_per_op", "efficiency", "checksum"}}
	for _, test := range all {
		for _, at := range test.sizes {
			for _, r := range at.seeds[0].best {
				p := at.mean(r.queue)
				rows = append(rows, []string{
					test.drift.String(), strconv.Itoa(at.size), strconv.Itoa(len(at.seeds)), r.queue, strconv.Itoa(r.lanes), s.ISA,
					study.Number(p.NsPerOp[0]), study.Number(p.NsPerOp[1]), study.Number(p.Efficiency()), checksum.Text(p.Checksum),
				})
			}
		}
	}
	err := s.WriteTable("efficiency.csv", rows)
	for _, test := range all {
		err = errors.Join(err, s.WritePlot(fmt.Sprintf("efficiency-%s.svg", test.drift), test.chart(s.ISA)))
	}
	return err
}

func (test stressTest) chart(isa string) chart.Rows {
	name := map[hold.Drift]string{hold.Growth: "Growth", hold.Shrink: "Shrink", hold.Random: "Random"}[test.drift]
	return chart.Rows{
		Title:  fmt.Sprintf("%s efficiency: two phases of n/2 operations, from n events\n%s, %d lanes%s", name, isa, Paper.LongLanes, listNote),
		X:      "time of both phases over that of the first",
		Series: []string{fmt.Sprintf("n = %d to %d", slices.Min(Paper.StressSizes), slices.Max(Paper.StressSizes))},
		Subjects: byQueue(func(queue string) [][]float64 {
			var efficiencies []float64
			for _, at := range test.sizes {
				efficiencies = append(efficiencies, at.mean(queue).Efficiency())
			}
			return [][]float64{efficiencies}
		}),
		Reference: 2, Meaning: "constant cost",
	}
}
