package runner

import (
	"errors"
	"slices"

	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/internal/system/mem"
	"github.com/lockstep/lockstep/sim/internal/estimate"
	"github.com/lockstep/lockstep/sim/internal/shard"
)

// Results are those of an experiment. They become sim.Results.
type Results struct {
	Scenarios  []ScenarioResult
	Imprecise  bool // the run has a precision, and has ended without reaching it
	Confidence float64
	Antithetic bool
	Shard      shard.Shard

	Ran         bool        // workers were started; false if, for example, all jobs came from files
	UsedKernels bool        // if Ran: the jobs have run as generated code, in either mode
	ISA         cpufeat.ISA // the instruction set in which that code has run most of the events
}

// A ScenarioResult is what the replications of one scenario have measured.
type ScenarioResult struct {
	Name     string
	Seed     uint64
	Metrics  []estimate.Metric
	Warnings []string

	Finished     []bool // by the replication's index
	Replications int    // how many have finished
	Events       int64
}

// results returns the results of a scheduler that no worker can change. It accumulates the rest of the
// samples, so it may be called only once. If the run was cancelled, the results have
// every job that has finished. Otherwise they have only the finished prefix (the replications before
// the first gap), so that they do not depend on which later jobs happened to finish.
func (s *scheduler) results() *Results {
	all := &Results{
		Imprecise: s.isImprecise(), Confidence: s.Confidence, Antithetic: s.Antithetic, Shard: s.Shard,
		Ran: s.numWorkers > 0, UsedKernels: s.UseKernels, ISA: s.isa,
	}
	if s.eventsByMode[scalarMode] > s.eventsByMode[vectorMode] {
		all.ISA = cpufeat.Go
	}
	var imprecise map[int][]int // from a scenario's index to the indexes of its imprecise metrics
	if all.Imprecise {
		imprecise = s.rule.Imprecise(s.prefix)
	}
	warnings := s.commonWarnings()
	for i, scenario := range s.scenarios {
		sample, kept := &s.samples[i], s.numKept(i)
		r := ScenarioResult{Name: scenario.name, Seed: scenario.seed, Finished: make([]bool, kept)}
		for index := range kept {
			if sample.Has(index) {
				r.Finished[index] = true
				r.Replications++
				r.Events += sample.Events(index)
			}
		}
		sample.AccumulateRest(s.prefix, kept)
		r.Metrics = sample.Metrics(kept, s.Confidence, s.Replications == 1)
		r.Warnings = slices.Concat(warnings, s.deadlockWarnings(i, kept), sample.UnfinishedWarnings(kept))
		for _, metric := range imprecise[i] {
			r.Metrics[metric].Imprecise = true
		}
		all.Scenarios = append(all.Scenarios, r)
	}
	return all
}

// numKept returns how many of a scenario's replications, from 0, go into the results if they have finished.
func (s *scheduler) numKept(scenario int) int {
	if s.stoppedByRule || s.failure != nil || s.memoryErr != nil {
		return s.prefix
	}
	return s.samples[scenario].Len()
}

// warningsToSave returns the warnings that a reader of the result file could not derive from its replications.
func (s *scheduler) warningsToSave() []string {
	if s.rule == nil {
		return s.Warnings
	}
	return slices.Concat(s.Warnings, s.rule.Warnings)
}

// commonWarnings returns the warnings that every scenario has.
func (s *scheduler) commonWarnings() []string {
	warnings := slices.Clip(s.warningsToSave())
	if s.format1 {
		warnings = append(warnings, "a result file of format 1 lacks the denominators of ratios and the customers left at the end, so only histograms are pooled, "+
			"and any other ratio is the mean of each replication's own; to get them, run again with a new file")
	}
	if s.memoryErr != nil || s.failure != nil && errors.Is(s.failure, mem.ErrNoRoom) {
		warnings = append(warnings, "the run has stopped early, as memory has run out")
	}
	return warnings
}
