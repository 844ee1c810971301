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

// stressTests holds the stress tests, the counterpart of the paper's Tables III and IV and
// Figures 8 to 10.
type stressTests []stressTest

// A stressTest is the test of one drift (growing, shrinking or random) at every size. It times two
// consecutive phases, to show whether an operation's cost changes with the size; see [hold.Stress].
type stressTest struct {
	drift hold.Drift
	sizes []stressSize
}

// A stressSize is the test of one drift at one size.
type stressSize struct {
	size   int
	trials []*trial // one for each seed
}

func planStress(set *trialSet) (all stressTests) {
	for _, drift := range []hold.Drift{hold.Growth, hold.Shrink, hold.Random} {
		test := stressTest{drift: drift}
		for _, size := range Paper.StressSizes {
			at := stressSize{size: size}
			for i := range uint64(Paper.Seeds) {
				at.trials = append(at.trials, set.add(stressTrial(drift, size, set.seed+i)))
			}
			test.sizes = append(test.sizes, at)
		}
		all = append(all, test)
	}
	return all
}

func stressTrial(drift hold.Drift, size int, seed uint64) trial {
	// Small sizes get more repeats: a short phase suffers most from an interruption, and costs least to repeat.
	repeats := max(1, slices.Max(Paper.StressSizes)/16/size)
	run := func(r *queueResult) error {
		q, err := calendar.New(r.queue, r.lanes, 2*size)
		if err != nil {
			return err
		}
		for range repeats {
			p, err := hold.Stress(q, drift, size, seed)
			if err != nil {
				return err
			}
			for phase, ns := range p.NsPerOp {
				r.nsPerOp[phase].Record(ns)
			}
			r.checksum = p.Checksum
		}
		return nil
	}
	return trial{label: fmt.Sprintf("%s, n = %d", drift, size), longQueues: true, skipLastPass: true, run: run}
}

// mean returns the named queue's time in each phase, averaged over the seeds. So the efficiency,
// the time of both phases over that of the first, is a ratio of means, as in the paper. The
// checksum combines the checksums of all seeds.
func (at stressSize) mean(queue string) (p hold.Phases) {
	for _, t := range at.trials {
		r := t.result(queue)
		for phase, lowest := range r.nsPerOp {
			p.NsPerOp[phase] += lowest.Value() / float64(len(at.trials))
		}
		p.Checksum = checksum.Lane(p.Checksum, r.checksum)
	}
	return p
}

func (all stressTests) write(s *study.Study) error {
	rows := [][]string{{"drift", "size", "seeds", "queue", "lanes", "isa", "first_ns_per_op", "second_ns_per_op", "efficiency", "checksum"}}
	for _, test := range all {
		for _, at := range test.sizes {
			for _, r := range at.trials[0].results {
				p := at.mean(r.queue)
				rows = append(rows, []string{
					test.drift.String(), strconv.Itoa(at.size), strconv.Itoa(len(at.trials)), r.queue, strconv.Itoa(r.lanes), s.ISA,
					study.FormatNumber(p.NsPerOp[0]), study.FormatNumber(p.NsPerOp[1]), study.FormatNumber(p.Efficiency()), checksum.Text(p.Checksum),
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
		Title:  fmt.Sprintf("%s efficiency: two phases of n/2 operations, from n events\n%s, %d lanes%s", name, isa, Paper.LongLanes, listWidthNote),
		X:      "time of both phases over that of the first",
		Series: []string{fmt.Sprintf("n = %d to %d", slices.Min(Paper.StressSizes), slices.Max(Paper.StressSizes))},
		Rows: rowsByQueue(func(queue string) [][]float64 {
			var efficiencies []float64
			for _, at := range test.sizes {
				efficiencies = append(efficiencies, at.mean(queue).Efficiency())
			}
			return [][]float64{efficiencies}
		}),
		Reference: 2, ReferenceLegend: "constant cost",
	}
}
