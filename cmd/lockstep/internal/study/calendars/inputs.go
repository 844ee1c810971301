package calendars

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/lockstep/lockstep/cmd/lockstep/internal/study"
	"github.com/lockstep/lockstep/cmd/lockstep/internal/study/chart"
	"github.com/lockstep/lockstep/hold"
)

// inputTests holds the experiments on the paper's five input types, which are settings of the
// Markov chain ([hold.Input]). They are the counterpart of its Figures 3 to 7.
type inputTests []inputTest

type inputTest struct {
	input  hold.Input
	trials []*trial // one for each of Paper.RunLengths
}

var inputNames = map[hold.Input]string{
	hold.FavorNeither: "favouring neither", hold.FavorDeletion: "favouring deletion", hold.FavorInsertion: "favouring insertion",
	hold.StandardHold: "the standard hold", hold.PositiveCorrelation: "positive correlation",
}

func planInputs(set *trialSet) (all inputTests) {
	for input := hold.FavorNeither; input <= hold.PositiveCorrelation; input++ {
		test := inputTest{input: input}
		for _, n := range Paper.RunLengths {
			config := hold.MarkovConfig{Chain: input.Chain(), Size: Paper.Size, Seed: set.seed}
			test.trials = append(test.trials, set.add(markovTrial(fmt.Sprintf("type %d, N = %d", input, n), config, n)))
		}
		all = append(all, test)
	}
	return all
}

func (all inputTests) write(s *study.Study) error {
	rows := markovHeader("type")
	for _, test := range all {
		for i, t := range test.trials {
			rows = append(rows, markovRows(strconv.Itoa(int(test.input)), test.input.Chain(), Paper.Size, Paper.RunLengths[i], t, s.ISA)...)
		}
	}
	err := s.WriteTable("inputs.csv", rows)
	for _, test := range all {
		err = errors.Join(err, s.WritePlot(fmt.Sprintf("inputs-type%d.svg", test.input), test.chart(s.ISA)))
	}
	return err
}

func (test inputTest) chart(isa string) chart.Rows {
	chain := test.input.Chain()
	c := chart.Rows{
		Title: fmt.Sprintf("N operations of type %d, %s: alpha %v, beta %v\nfrom %d events, %s, %d lanes",
			test.input, inputNames[test.input], chain.Alpha, chain.Beta, Paper.Size, isa, Paper.Lanes),
		X: nsPerOpLabel, Rows: rowsOfTrials(test.trials...),
	}
	for i, t := range test.trials {
		name := fmt.Sprintf("N = %d", Paper.RunLengths[i])
		if retired := t.results[0].retired; retired > 0 { // the same for every queue
			name += fmt.Sprintf(", %d lanes retire", retired)
		}
		c.Series = append(c.Series, name)
	}
	return c
}
