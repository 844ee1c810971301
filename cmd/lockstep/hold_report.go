package main

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/internal/benchmark/measure"
	"github.com/lockstep/lockstep/internal/numeric/checksum"
)

// A holdReport is the JSON of "lockstep hold". It is for one priority queue at one size. The baselines
// are the scalar heaps that the queue is timed against, by name.
type holdReport struct {
	Queue     string                    `json:"queue"`
	Structure string                    `json:"structure"`
	Size      int                       `json:"size"`
	Lanes     int                       `json:"lanes"`
	Holds     int                       `json:"holds"`
	Dist      string                    `json:"dist"`
	Seed      uint64                    `json:"seed"`
	ISA       string                    `json:"isa"`
	NsPerHold float64                   `json:"ns_per_hold"`
	MeanClock float64                   `json:"mean_clock"`
	Checksum  string                    `json:"checksum"` // as text, since many JSON readers would round a 64-bit number
	Baselines map[string]baselineReport `json:"baselines,omitempty"`

	LaneEfficiency float64        `json:"lane_efficiency,omitempty"` // of delete-min; only with --profile
	Profile        *profileReport `json:"profile,omitempty"`
}

type baselineReport struct {
	NsPerHold float64 `json:"ns_per_hold"`
	Speedup   float64 `json:"speedup"`
}

func newHoldReport(isa cpufeat.ISA, p measure.Plan, r measure.Result) holdReport {
	report := holdReport{
		Queue: r.Queue, Structure: structure(r.Queue, p.Lanes, r.Size), Size: r.Size, Lanes: p.Lanes, Holds: p.Holds, Dist: p.Dist.String(), Seed: p.Seed,
		ISA: isa.String(), NsPerHold: r.NsPerHold, MeanClock: r.MeanClock, Checksum: checksum.Text(r.Checksum),
		Baselines: map[string]baselineReport{},
	}
	for _, b := range r.Baselines {
		report.Baselines[b.Name] = baselineReport{b.Ns, r.Speedup(b)}
	}
	if r.Profile != nil {
		report.LaneEfficiency, report.Profile = r.Profile.DeleteMin.Efficiency(), newProfileReport(r.Profile)
	}
	return report
}

// structure returns the name of the data structure that --queue selects. That is queue itself, unless
// queue is "auto".
func structure(queue string, lanes, size int) string {
	if queue == calendar.Auto {
		return calendar.ForSize(lanes, size)
	}
	return queue
}

func queueTitle(queue string, lanes, size int) string {
	if name := structure(queue, lanes, size); name != queue {
		return queue + " (" + name + ")"
	}
	return queue
}

func holdTable(isa cpufeat.ISA, p measure.Plan, results []measure.Result) string {
	// The baselines of each result are a prefix of the longest such list, which gives the columns.
	baselines := slices.MaxFunc(results, func(a, b measure.Result) int { return len(a.Baselines) - len(b.Baselines) }).Baselines
	header := []string{"queue", "size", "ns/hold"}
	for _, b := range baselines {
		header = append(header, b.Title)
	}
	rows := [][]string{append(header, "mean clock", "checksum")}
	for _, r := range results {
		baselineCells := make([]string, len(baselines))
		for i, b := range r.Baselines {
			baselineCells[i] = baselineCell(b, r.NsPerHold)
		}
		rows = append(rows, slices.Concat(
			[]string{queueTitle(r.Queue, p.Lanes, r.Size), strconv.Itoa(r.Size), fmt.Sprintf("%.2f", r.NsPerHold)},
			baselineCells,
			[]string{fmt.Sprintf("%.6g", r.MeanClock), checksum.Text(r.Checksum)},
		))
	}

	text := fmt.Sprintf("Hold model on one core: isa %s, lanes %d, holds %d a lane, dist %s, seed %d\n\n%s",
		isa, p.Lanes, p.Holds, p.Dist, p.Seed, table(rows))
	if len(baselines) > 0 {
		text += "\nUnder each scalar queue: its ns/hold, and how many times as fast the queue is.\n"
	}
	return text
}
