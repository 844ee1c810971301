package main

import (
	"fmt"

	"github.com/lockstep/lockstep/internal/numeric/checksum"
	"github.com/lockstep/lockstep/parallel/crossbar"
)

// A switchReport is the JSON of "lockstep parallel switch". It has the flags, and then the
// [crossbar.Result] of the whole run with one kind of queue.
type switchReport struct {
	Queue        crossbar.Queue `json:"queue"`
	Workers      int            `json:"workers"`
	SingleBuffer bool           `json:"single_buffer"`
	Fanout       int            `json:"fanout,omitzero"`
	Load         float64        `json:"load,omitzero"`
	Inserts      int            `json:"inserts,omitzero"`
	Buffer       int            `json:"buffer"`
	Cycles       int            `json:"cycles"`
	Seed         uint64         `json:"seed"`

	Arrived  int64   `json:"arrived"`
	Departed int64   `json:"departed"`
	Dropped  int64   `json:"dropped"`
	Waiting  int64   `json:"waiting"`
	MeanWait float64 `json:"mean_wait"`
	Checksum string  `json:"checksum"`
	Seconds  float64 `json:"seconds"`
}

func (p switchPlan) report(queue crossbar.Queue, results switchResults) switchReport {
	r := results[queue]
	report := switchReport{
		Queue: queue, Workers: r.Workers, SingleBuffer: p.single, Buffer: p.Buffer, Cycles: p.options.Cycles, Seed: p.options.Seed,
		Arrived: r.Arrived, Departed: r.Departed, Dropped: r.Dropped, Waiting: r.Waiting, MeanWait: r.MeanWait,
		Checksum: checksum.Text(r.Checksum), Seconds: r.Elapsed.Seconds(),
	}
	if p.single {
		report.Inserts = p.inserts
	} else {
		report.Fanout, report.Load = p.Fanout, p.Load
	}
	return report
}

func (p switchPlan) table(results switchResults) string {
	rows := [][]string{{"queue", "workers", "seconds", "µs a cycle", "speed-up", "checksum"}}
	var r switchReport // the last one also gives the heading, whose figures are the same for all queues
	for _, queue := range p.queues() {
		r = p.report(queue, results)
		rows = append(rows, []string{
			string(queue), fmt.Sprint(r.Workers), fmt.Sprintf("%.3f", r.Seconds), fmt.Sprintf("%.1f", 1e6*r.Seconds/float64(r.Cycles)),
			speedupCell(results[crossbar.Serial].Elapsed, results[queue].Elapsed), r.Checksum,
		})
	}
	title := fmt.Sprintf("64x64 switch: fan-out %d, load %v", r.Fanout, r.Load)
	if p.single {
		title = fmt.Sprintf("Single buffer: inserts %d", r.Inserts)
	}
	return fmt.Sprintf("%s, buffer %d, cycles %d, seed %d\n", title, r.Buffer, r.Cycles, r.Seed) +
		fmt.Sprintf("Packets: arrived %d, departed %d, dropped %d, waiting %d; mean wait %.2f cycles\n\n", r.Arrived, r.Departed, r.Dropped, r.Waiting, r.MeanWait) +
		table(rows) + "\nThe speed-up is over serial, when both are run.\n"
}
