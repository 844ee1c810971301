package qnet

import (
	"fmt"

	"github.com/lockstep/lockstep/internal/system/mem"
	"github.com/lockstep/lockstep/sim"
)

// These are upper bounds, with a share for garbage. The tests of the command compare their sum with its measured peak.
const (
	stationBytes = 32 << 10  // in each scenario: the model, the pooled histogram and the printed metrics
	groupBytes   = 112 << 10 // more, for the intervals of percentiles
	serviceBytes = 4 << 10   // for each class at each station
	laneBytes    = 32 << 10  // for each station of the replication that is running
	readingBytes = 160 << 10 // more, for batch means

	valueBytes                 = 12
	stationValues, classValues = 20, 3 // of a replication, beside the percentiles
)

// checkMemory refuses a study whose models and results the machine has no room for.
// It counts one lane, since package sim uses only as many as fit.
func checkMemory(scenarios []sim.Scenario[Network], o sim.Options) error {
	replications := max(o.Replications, 0) / max(o.Shard.Count, 1)
	if o.Precision.Relative > 0 || o.Precision.Absolute > 0 { // they are only a bound
		replications = 0
	}
	total, mostStations := 0.0, 0
	for _, s := range scenarios {
		n := s.Model
		values := len(n.Stations)*(stationValues+len(n.percentiles())) + len(n.Classes)*classValues
		total += float64(len(n.Stations))*float64(stationBytes+groupBytes*min(len(n.percentiles()), 1)) + float64(values)*float64(replications)*valueBytes
		for _, c := range n.Classes {
			total += float64(len(c.Service)) * serviceBytes
		}
		mostStations = max(mostStations, len(n.Stations))
	}
	if total += float64(mostStations) * laneBytes; o.Replications == 1 {
		total += float64(mostStations) * readingBytes
	}
	return doesNotFit(mem.CheckAll(uint64(min(total, 1<<62))))
}

func doesNotFit(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("qnet: the study does not fit: %w; run fewer scenarios at a time, or fewer and longer replications", err)
}
