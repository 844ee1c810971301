package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/lockstep/lockstep/cmd/lockstep/internal/shell"
	"github.com/lockstep/lockstep/cmd/lockstep/internal/terminal"
	"github.com/lockstep/lockstep/internal/text/plural"
	"github.com/lockstep/lockstep/sim"
)

// explainError turns the error err of a run into the error to print, given the results that came with
// it, which may be nil. It has its own messages for a lack of memory, a failed replication and an
// interruption. For any other error it returns fallback.
//
// It returns the results only if they are still to be printed, which is when memory has run out after
// some replications.
func (r *runCmd) explainError(ctx context.Context, m *terminal.Meter, results sim.Results, err, fallback error) (sim.Results, error) {
	// A study that was found not to fit before it started is bad input, and gets the fallback.
	if errors.Is(err, sim.ErrMemory) && (results != nil || m.Started()) {
		if results == nil || results[0].Replications == 0 {
			return nil, r.outOfMemory(err, 0)
		}
		return results, r.outOfMemory(err, results[0].Replications)
	}
	if e, ok := errors.AsType[*sim.Error](err); ok {
		return nil, r.replicationFailure(e)
	}
	if ctx.Err() != nil {
		return nil, failure{fmt.Errorf("interrupted %s%s", m.Reached(), r.saving.afterInterruption())}
	}
	return nil, fallback
}

// outOfMemory returns the error of a run that ran out of memory after finishing the given number of replications.
func (r *runCmd) outOfMemory(err error, replications int) error {
	suggestion := "Use more memory, or fewer workers, scenarios or replications"
	if e, ok := errors.AsType[*sim.Error](err); ok {
		err, suggestion = replicationError(e), "See whether a queue grows without bound, or use fewer workers"
	}
	kept := "There are no results"
	if replications > 0 {
		kept = "The results have the " + plural.Count(replications, "replication") + " that had finished"
	}
	if replications > 0 && r.saving.out != "" {
		kept += ", and with more memory the same command carries on from " + r.saving.out
	}
	return libraryFailure(fmt.Errorf("out of memory: %w\n%s. %s", err, kept, suggestion))
}

// replicationFailure says which replication has failed and why, and gives the command that traces it.
func (r *runCmd) replicationFailure(e *sim.Error) error {
	return failure{fmt.Errorf("%w\nTo see its events: %s", replicationError(e), r.traceCommand(e))}
}

// replicationError says which replication has failed, when and why.
func replicationError(e *sim.Error) error {
	scenario := ""
	if e.Scenario != "" {
		scenario = fmt.Sprintf(" of scenario %q", e.Scenario)
	}
	return fmt.Errorf("replication %d%s failed near time %.6g: %s", e.Replication, scenario, e.Time, commandTerms.Replace(e.Cause.Error()))
}

// runWords returns the words of a command line that runs the same model, with the same settings and
// seed.
func (r *runCmd) runWords() []string {
	words := []string{"lockstep", "run", r.file}
	for _, setting := range r.model.settings {
		words = append(words, "--set", setting)
	}
	if r.Flags().Changed("seed") {
		words = append(words, "--seed", fmt.Sprint(r.seed))
	}
	return words
}

// traceCommand returns the command line that replays the replication of e.
func (r *runCmd) traceCommand(e *sim.Error) string {
	words := r.runWords()
	if e.Scenario != "" {
		words = append(words, "--scenario", e.Scenario)
	}
	return shell.Join(append(words, "--trace", fmt.Sprint(e.Replication)))
}
