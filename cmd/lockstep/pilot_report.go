package main

import (
	"fmt"
	"math"

	"github.com/lockstep/lockstep/cmd/lockstep/internal/shell"
	"github.com/lockstep/lockstep/internal/numeric/checksum"
	"github.com/lockstep/lockstep/pilot"
	"github.com/lockstep/lockstep/qnet/modelfile"
)

// A pilotReport is the JSON of "lockstep pilot". The figures are those of [pilot.Report]. Ranking times
// each priority queue on a replay of the model's recorded operations, and Trials times the model itself
// with the best queues.
type pilotReport struct {
	Scenario  string `json:"scenario,omitempty"`
	Scenarios int    `json:"scenarios"`
	ISA       string `json:"isa"`
	Seed      uint64 `json:"seed"`
	Lanes     int    `json:"lanes"`

	Events     int     `json:"events"`
	Operations int     `json:"operations"`
	Alpha      float64 `json:"alpha"`
	Beta       float64 `json:"beta"`
	Ties       float64 `json:"ties"`
	MeanSize   float64 `json:"mean_size"`
	MaxSize    int     `json:"max_size"`
	MaxPending int     `json:"max_pending"`

	Ranking     []rankedQueue `json:"ranking"`
	Trials      []triedQueue  `json:"trials"`
	Recommended string        `json:"recommended"`
	Reason      string        `json:"reason"`
	Run         string        `json:"run_command"`
	Markov      string        `json:"markov_command"`

	Warnings []string `json:"warnings"`
}

type rankedQueue struct {
	Queue    string  `json:"queue"`
	NsPerOp  float64 `json:"ns_per_op,omitempty"`
	Checksum string  `json:"checksum,omitempty"`
	GaveUp   bool    `json:"gave_up,omitempty"`
}

type triedQueue struct {
	Queue      string  `json:"queue"`
	Path       string  `json:"path"` // the sim.Path that ran
	NsPerEvent float64 `json:"ns_per_event"`
}

func (p *pilotCmd) newReport(study *modelfile.Study, r *pilot.Report) pilotReport {
	report := pilotReport{
		Scenario: study.Scenarios[0].Name, Scenarios: len(study.Scenarios), ISA: p.isa.String(), Seed: study.Options.Seed, Lanes: r.Lanes,
		Events: r.Events, Operations: r.Operations, Alpha: r.Alpha, Beta: r.Beta, Ties: r.Ties,
		MeanSize: r.MeanSize, MaxSize: r.MaxSize, MaxPending: r.MaxPending,
		Trials: []triedQueue{}, Recommended: r.Queue, Reason: r.Reason,
		Run:    shell.Join(append(p.runWords(), "--queue", r.Queue)),
		Markov: markovLine(r.Fit),
	}
	for _, t := range r.Ranking {
		ranked := rankedQueue{Queue: t.Queue, NsPerOp: t.NsPerOp, GaveUp: t.GaveUp}
		if !t.GaveUp {
			ranked.Checksum = checksum.Text(t.Checksum)
		}
		report.Ranking = append(report.Ranking, ranked)
	}
	for _, t := range r.Trials {
		report.Trials = append(report.Trials, triedQueue{t.Queue, string(t.Path), t.NsPerEvent})
	}
	return report
}

// markovLine returns the "lockstep markov" command line that mimics a model: it has what f has fitted.
// That is the mean queue size, and the probabilities that a deletion follows a deletion (alpha) and that an
// insertion follows an insertion (beta). A model's queue returns to its mean size,
// but a Markov chain's size is a random walk, so --ops is chosen to end the run before many lanes have
// reached size 0.
func markovLine(f pilot.Fit) string {
	size, correlation := max(math.Round(f.MeanSize), 2), f.Alpha+f.Beta-1
	variance := (1 + correlation) / (1 - correlation) // of the size, added by each operation
	operations := min(max(size*size/(4*variance), 10), pilot.DefaultEvents)
	return fmt.Sprintf("lockstep markov --alpha %.3f --beta %.3f --size %.0f --ops %.0f --lanes %d", f.Alpha, f.Beta, size, operations, f.Lanes)
}

// text formats the report for people. Its tables come from full, from which r was made.
func (r pilotReport) text(full *pilot.Report) string {
	text := fmt.Sprintf("Pilot run on one core: isa %s, seed %d\n", r.ISA, r.Seed)
	if r.Scenarios > 1 {
		text += fmt.Sprintf("This is for the first of %d scenarios, %s; --set can choose another.\n", r.Scenarios, r.Scenario)
	}
	return fmt.Sprintf("%s\n%v\nTo run the model, and to mimic it by Markov hold:\n  %s\n  %s\n", text, full, r.Run, r.Markov)
}
