package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/internal/benchmark/measure"
	"github.com/lockstep/lockstep/internal/numeric/checksum"
)

// A markovReport is the JSON of "lockstep markov". It is for one priority queue. A lane has retired if
// its queue ran empty before the last operation.
type markovReport struct {
	Queue       string  `json:"queue"`
	Alpha       float64 `json:"alpha"`
	Beta        float64 `json:"beta"`
	Size        int     `json:"size"`
	Ops         int     `json:"ops"`
	Lanes       int     `json:"lanes"`
	AfterDelete string  `json:"dist_after_delete"`
	AfterInsert string  `json:"dist_after_insert"`
	Burst       int     `json:"burst"`
	Fill        string  `json:"fill"`
	Seed        uint64  `json:"seed"`
	ISA         string  `json:"isa"`

	NsPerOp      float64                   `json:"ns_per_op"`
	Executed     int64                     `json:"executed_ops"`
	Retired      int                       `json:"retired"`
	RetiredLanes []int                     `json:"retired_lanes"`
	Checksum     string                    `json:"checksum"`
	Baselines    map[string]markovBaseline `json:"baselines,omitempty"`
}

type markovBaseline struct {
	NsPerOp float64 `json:"ns_per_op"`
	Speedup float64 `json:"speedup"`
}

func fillName(p measure.MarkovPlan) string {
	if p.Direct {
		return directFill
	}
	return gradualFill
}

func newMarkovReport(isa cpufeat.ISA, p measure.MarkovPlan, r measure.MarkovResult) markovReport {
	report := markovReport{
		Queue: r.Queue, Alpha: p.Alpha, Beta: p.Beta, Size: p.Size, Ops: p.Operations, Lanes: p.Lanes,
		AfterDelete: p.AfterDelete.String(), AfterInsert: p.AfterInsert.String(), Burst: p.Burst, Fill: fillName(p), Seed: p.Seed, ISA: isa.String(),
		NsPerOp: r.NsPerOp, Executed: r.Executed, Retired: len(r.Retired), RetiredLanes: r.Retired, Checksum: checksum.Text(r.Checksum),
		Baselines: map[string]markovBaseline{},
	}
	for _, b := range r.Baselines {
		report.Baselines[b.Name] = markovBaseline{b.Ns, b.Ns / r.NsPerOp}
	}
	return report
}

// markovTable returns the table of all queues. It sorts results in place, the fastest first.
func markovTable(isa cpufeat.ISA, p measure.MarkovPlan, results []measure.MarkovResult) string {
	slices.SortStableFunc(results, func(a, b measure.MarkovResult) int { return cmp.Compare(a.NsPerOp, b.NsPerOp) })
	first, header := results[0], []string{"queue", "ns/op"}
	for _, b := range first.Baselines {
		header = append(header, b.Title)
	}
	rows := [][]string{append(header, "checksum")}
	for _, r := range results {
		row := []string{r.Queue, fmt.Sprintf("%.2f", r.NsPerOp)}
		for _, b := range r.Baselines {
			row = append(row, baselineCell(b, r.NsPerOp))
		}
		rows = append(rows, append(row, checksum.Text(r.Checksum)))
	}

	var text strings.Builder
	fmt.Fprintf(&text, "Markov hold model on one core: isa %s, lanes %d, alpha %v, beta %v, size %d, ops %d a lane\n", isa, p.Lanes, p.Alpha, p.Beta, p.Size, p.Operations)
	fmt.Fprintf(&text, "dist %s after a deletion and %s after an insertion, burst %d, fill %s, seed %d\n\n%s\n", p.AfterDelete, p.AfterInsert, p.Burst, fillName(p), p.Seed, table(rows))
	fmt.Fprintf(&text, "Lanes that ran empty and retired: %d of %d. Times are for an executed operation, of %d in all.\n", len(first.Retired), p.Lanes, first.Executed)
	if len(first.Baselines) > 0 {
		text.WriteString("Under each scalar queue: its ns/op, and how many times as fast the queue is.\n")
	}
	return text.String()
}
