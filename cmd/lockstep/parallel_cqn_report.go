package main

import (
	"fmt"
	"strings"

	"github.com/lockstep/lockstep/internal/numeric/checksum"
	"github.com/lockstep/lockstep/parallel"
)

// A cqnReport is the JSON of "lockstep parallel cqn". It has the flags that describe the closed queueing
// network, and then the [parallel.Result] of the whole run under one protocol.
type cqnReport struct {
	Protocol   parallel.Protocol `json:"protocol"`
	Workers    int               `json:"workers"`
	Switches   int               `json:"switches"`
	Servers    int               `json:"servers"`
	Jobs       int               `json:"jobs"`
	Service    float64           `json:"service"`
	Horizon    float64           `json:"horizon"`
	Seed       uint64            `json:"seed"`
	Priority   float64           `json:"priority"`
	Precompute bool              `json:"precompute"`
	WorkNs     int64             `json:"work_ns"`

	Messages       int64    `json:"messages"`
	Timers         int64    `json:"timers"`
	Checksum       string   `json:"checksum"`
	NullMessages   int64    `json:"null_messages"`
	NullRatio      float64  `json:"null_message_ratio"`
	Windows        int64    `json:"windows"`
	WindowSize     *float64 `json:"window_size"`
	EntitySwitches int64    `json:"entity_switches"`
	Seconds        float64  `json:"seconds"`
	Efficiency     *float64 `json:"efficiency"`
}

func (p cqnPlan) report(protocol parallel.Protocol, results cqnResults) cqnReport {
	n, r := p.network, results[protocol]
	report := cqnReport{
		Protocol: protocol, Workers: r.Workers, Switches: n.Switches, Servers: n.Servers, Jobs: n.Jobs, Service: n.Service,
		Horizon: p.options.Horizon, Seed: n.Seed, Priority: n.High, Precompute: n.Precompute, WorkNs: n.Work.Nanoseconds(),
		Messages: r.Messages, Timers: r.Timers, Checksum: checksum.Text(r.Checksum), NullMessages: r.NullMessages, NullRatio: r.NullRatio(),
		Windows: r.Windows, EntitySwitches: r.EntitySwitches, Seconds: r.Elapsed.Seconds(),
	}
	if r.Windows > 0 {
		report.WindowSize = new(r.WindowSize())
	}
	if ideal, ok := results[parallel.Ideal]; ok {
		report.Efficiency = new(r.Efficiency(ideal))
	}
	return report
}

func (p cqnPlan) table(results cqnResults) string {
	rows := [][]string{{"protocol", "workers", "seconds", "speed-up", "efficiency", "null ratio", "window", "entity switches", "checksum"}}
	var r cqnReport // the last one also gives the heading, whose figures are the same for all protocols
	for _, protocol := range p.protocols() {
		r = p.report(protocol, results)
		rows = append(rows, []string{
			string(protocol), fmt.Sprint(r.Workers), fmt.Sprintf("%.3f", r.Seconds), speedupCell(results[parallel.EventList].Elapsed, results[protocol].Elapsed), orDash("%.2f", r.Efficiency),
			fmt.Sprintf("%.2f", r.NullRatio), orDash("%.4g", r.WindowSize), fmt.Sprint(r.EntitySwitches), r.Checksum,
		})
	}

	var text strings.Builder
	fmt.Fprintf(&text, "Closed queueing network: switches %d, servers %d a queue, jobs %d, service %v, horizon %v, seed %d\n", r.Switches, r.Servers, r.Jobs, r.Service, r.Horizon, r.Seed)
	fmt.Fprintf(&text, "priority %v, precompute %t, work %v; messages %d\n\n%s\n", r.Priority, r.Precompute, p.network.Work, r.Messages, table(rows))
	text.WriteString("The speed-up is over gel. The efficiency is the time of isp's replay over the protocol's.\n")
	if r.Efficiency == nil {
		text.WriteString("Add --efficiency to run isp too, or leave out --protocol to run all five.\n")
	}
	return text.String()
}
