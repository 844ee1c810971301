package main

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/lockstep/lockstep/cmd/lockstep/internal/study/calendars"
	"github.com/lockstep/lockstep/cmd/lockstep/internal/study/unification"
	"github.com/lockstep/lockstep/hold"
)

// A studyReport is the JSON of "lockstep study".
type studyReport struct {
	ISA    string   `json:"isa"`
	Seed   uint64   `json:"seed"`
	Papers []string `json:"papers"`
	Rows   int      `json:"rows"`
	Files  []string `json:"files"`
}

// speedupTable shows the speed-up of each priority queue over its scalar form, with a row for each queue
// size, for exponential increments. The points of one size must be consecutive.
func speedupTable(isa string, points []unification.Point) string {
	rows := [][]string{{"size"}}
	for _, p := range points {
		if p.Axis != unification.Size || p.Dist != hold.Exponential {
			continue
		}
		if size := strconv.Itoa(p.Size); rows[len(rows)-1][0] != size {
			rows = append(rows, []string{size})
		}
		if len(rows) == 2 { // the points of the first size also give the headings
			rows[0] = append(rows[0], p.Queue)
		}
		rows[len(rows)-1] = append(rows[len(rows)-1], fmt.Sprintf("%.2f", p.ScalarFormSpeedup()))
	}
	return fmt.Sprintf("Speed-up over each structure's scalar form: isa %s, lanes %d, dist exp\n\n%s", isa, unification.Paper.FixedWidth, table(rows))
}

const rankingText = `The token ring's trace and the Markov hold model, beside the paper's Table V: isa %s, lanes %d

%s
The Markov model has bursts of 1 to %d and starts from %d events. Lanes that ran empty: %d.
The paper's times are for a whole run on a Sequent Symmetry. Its ranks include an unstable
calendar queue, which is left out here.
`

// rankingTable shows each queue's times and ranks beside those that Chung, Sang and Rego published.
func rankingTable(isa string, r calendars.Ranking) string {
	rows := [][]string{{"queue", "ring ns/op", "rank", "Markov ns/op", "rank", "paper's ring", "rank", "paper's Markov", "rank"}}
	for _, s := range r.Standings {
		rows = append(rows, slices.Concat([]string{s.Queue},
			s.Ring.Cells(1, "-"), s.Markov.Cells(1, "-"), s.PaperRing.Cells(2, "-"), s.PaperMarkov.Cells(2, "-")))
	}
	design := calendars.Paper
	return fmt.Sprintf(rankingText, isa, design.Lanes, table(rows), design.Burst, design.MimicSize, r.Retired)
}
