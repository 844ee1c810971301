package report

import (
	"fmt"
	"slices"
	"strings"
)

// A measure describes a kind of metric, such as the wait, that many subjects may have.
type measure struct {
	kind, key     string // the kind of subject, and the last part of the metric's name
	title, detail string
	table         string // the title of the table that lists it
	plotted       bool
}

// measures are in the order in which the page shows them. The entry for wait.p stands for all
// percentiles.
var measures = []measure{
	{class, "sojourn", "Time in the network", "mean, from entering to leaving served", "Classes", true},
	{class, "throughput", "Throughput", "customers served in a unit of time", "Classes", false},
	{station, "wait", "Wait", "mean, of the visits that were served", "Waiting", true},
	{station, percentilePrefix, "Wait", "", "Waiting", false},
	{station, "service_level", "Service level", "share served within the wait target", "Waiting", true},
	{station, "sojourn", "Sojourn", "mean wait and service", "Waiting", false},
	{station, "utilization", "Utilization", "busy share of the servers", "Occupancy", true},
	{station, "queue", "Queue", "mean number waiting", "Occupancy", true},
	{station, "number", "Number", "mean number waiting or in service", "Occupancy", false},
	{station, "blocked", "Blocked", "mean number held up by a full station", "Occupancy", true},
	{station, "overtime", "Overtime", "server time past the end of a shift", "Occupancy", true},
	{station, "arrivals", "Arrivals", "count", "Flow", false},
	{station, "completions", "Completions", "count", "Flow", false},
	{station, "throughput", "Throughput", "completions in a unit of time", "Flow", true},
	{station, "loss", "Loss", "share of arrivals turned away", "Flow", true},
	{station, "baulk", "Baulk", "share of arrivals who refused to join the line", "Flow", true},
	{station, "renege", "Renege", "share of arrivals who gave up", "Flow", true},
	{station, "unfinished", "Unfinished", "count of those still there at the end", "Flow", false},
	{station, "preemptions", "Preemptions", "count", "Flow", false},
	{station, "interruptions", "Interruptions", "count of services stopped by the end of a shift", "Flow", false},
	{network, "deadlock", "Deadlock", "share of replications in which blocked customers wait for each other", "Network", true},
	{network, "drain_time", "Drain time", "from the end of arrivals until the last customer has left", "Network", true},
}

// percentilePrefix starts the key of a percentile of the wait, as in wait.p95.
const percentilePrefix = "wait.p"

// measuresOf returns the measures that any of the subjects has. The subjects must all be of one kind.
func measuresOf(subjects ...*subject) (all []measure) {
	rank := map[string]int{}
	for _, s := range subjects {
		for _, key := range s.measures {
			if _, seen := rank[key]; !seen {
				m, i := describe(s.kind, key)
				all, rank[key] = append(all, m), i
			}
		}
	}
	slices.SortStableFunc(all, func(a, b measure) int { return rank[a.key] - rank[b.key] })
	return all
}

// describe returns a measure and its position in measures. An unknown measure goes last, with its key
// as its title. A class at a station has some of a station's measures, all in one table.
func describe(kind, key string) (measure, int) {
	if kind == visit {
		m, i := describe(station, key)
		m.kind, m.table = visit, headings[visit]
		return m, i
	}
	level, isPercentile := strings.CutPrefix(key, percentilePrefix)
	i := slices.IndexFunc(measures, func(m measure) bool {
		return m.kind == kind && (m.key == key || isPercentile && m.key == percentilePrefix)
	})
	if i < 0 {
		return measure{kind: kind, key: key, title: key, table: headings[kind]}, len(measures)
	}
	m := measures[i]
	if isPercentile {
		m.key, m.title, m.detail = key, "Wait p"+level, fmt.Sprintf("%s%% of the waits are no longer", level)
	}
	return m, i
}
