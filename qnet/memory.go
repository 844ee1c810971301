package qnet

import (
	"fmt"

	"github.com/lockstep/lockstep/internal/system/mem"
	"github.com/lockstep/lockstep/sim"
)

// These are upper bounds in bytes, with an allowance for garbage. The tests of cmd/lockstep compare their sum
// with the command's measured peak.
const (
	stationBytes    = 32 << 10  // for each station in each scenario: the model, the pooled histogram and the printed metrics
	percentileBytes = 112 << 10 // added to stationBytes if there are percentiles, for their intervals
	serviceBytes    = 4 << 10   // for each class at each station
	laneBytes       = 32 << 10  // for each station of one running replication
	batchMeansBytes = 160 << 10 // added to laneBytes in a run of one replication, for its batch means

	valueBytes = 12 // for one metric of one replication
)

// The most metrics that a station, apart from its percentiles, and a class can have.
const stationValues, classValues = 20, 3

// checkMemory rejects scenarios whose models and results would not fit in memory. It counts only one
// running replication, since package sim runs only as many at once as fit.
func checkMemory(scenarios []sim.Scenario[Network], o sim.Options) error {
	replications := max(o.Replications, 0) / max(o.Shard.Count, 1)
	if o.Precision.Relative > 0 || o.Precision.Absolute > 0 { // Replications is then only an upper bound
		replications = 0
	}
	total, maxStations := 0.0, 0
	for _, s := range scenarios {
		n := s.Model
		values := len(n.Stations)*(stationValues+len(n.percentiles())) + len(n.Classes)*classValues
		total += float64(len(n.Stations))*float64(stationBytes+percentileBytes*min(len(n.percentiles()), 1)) + float64(values)*float64(replications)*valueBytes
		for _, c := range n.Classes {
			total += float64(len(c.Service)) * serviceBytes
		}
		maxStations = max(maxStations, len(n.Stations))
	}
	total += float64(maxStations) * laneBytes
	if o.Replications == 1 {
		total += float64(maxStations) * batchMeansBytes
	}
	return doesNotFit(mem.CheckAll(uint64(min(total, 1<<62))))
}

// doesNotFit adds advice to an error of package mem. It returns nil for nil.
func doesNotFit(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("qnet: the study does not fit: %w; run fewer scenarios at a time, or fewer and longer replications", err)
}
