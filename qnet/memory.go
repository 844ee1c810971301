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

	numberBytes           = 2 << 10 // for each metric of Station.NumberUpTo, in each scenario
	numberBatchMeansBytes = 4 << 10 // for its batch means

	valueBytes = 12 // for one metric of one replication
)

// The most metrics that a station, a class, and a class at a station with ByClass can have, apart from
// percentiles and those of NumberUpTo.
const stationValues, classValues, byClassValues = 20, 3, 8

// checkMemory rejects scenarios whose models and results would not fit in memory. It counts only one
// running replication, since package sim runs only as many at once as fit.
func checkMemory(scenarios []sim.Scenario[Network], o sim.Options) error {
	replications := max(o.Replications, 0) / max(o.Shard.Count, 1)
	if o.Precision.Relative > 0 || o.Precision.Absolute > 0 { // Replications is then only an upper bound
		replications = 0
	}
	var total, maxRunning float64
	for _, s := range scenarios {
		shared, running, perReplication := memoryOf(s.Model, o.Replications == 1)
		total, maxRunning = total+shared+perReplication*float64(replications), max(maxRunning, running)
	}
	total += maxRunning
	return doesNotFit(mem.CheckAll(uint64(min(total, 1<<62))))
}

// memoryOf returns the bytes that a scenario takes in any case, for each replication that is running, and
// for the results of each replication. The network may be invalid. A class at a station with ByClass has a
// histogram of its own, and so counts as another station.
func memoryOf(n Network, batchMeans bool) (shared, running, perReplication float64) {
	var services, byClass, numbers float64
	reportsByClass := map[string]bool{}
	for _, s := range n.Stations {
		if s.ByClass {
			reportsByClass[s.Name] = true
		}
		if s.NumberUpTo > 0 {
			numbers += float64(min(s.NumberUpTo, maxNumberUpTo) + 2)
		}
	}
	for i := range n.Classes {
		c := &n.Classes[i]
		services += float64(len(c.Service) + len(c.Sequences.Service))
		for name := range reportsByClass {
			if isSet(c.Service[name]) || c.Sequences.Service[name] != nil {
				byClass++
			}
		}
	}
	stations, percentiles := float64(len(n.Stations)), float64(len(n.percentiles()))
	histograms := stations + byClass
	shared = histograms*(stationBytes+percentileBytes*min(percentiles, 1)) + services*serviceBytes + numbers*numberBytes
	running = histograms*laneBytes + numbers*valueBytes
	if batchMeans {
		running += histograms*batchMeansBytes + numbers*numberBatchMeansBytes
	}
	values := stations*stationValues + byClass*byClassValues + histograms*percentiles + numbers + float64(len(n.Classes))*classValues
	return shared, running, values * valueBytes
}

// doesNotFit adds advice to an error of package mem. It returns nil for nil.
func doesNotFit(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("qnet: the study does not fit: %w; run fewer scenarios at a time, or fewer and longer replications", err)
}
