package main

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/lockstep/lockstep/sim"
)

// explain puts an interruption, a lack of memory or a replication's failure in the command's
// words. For a refusal or any other error it returns otherwise.
func (r *runner) explain(ctx context.Context, err error, m *meter, otherwise error) error {
	if errors.Is(err, sim.ErrMemory) && m.last.Total > 0 {
		return r.outOfMemory(err, 0)
	}
	if fault, ok := errors.AsType[*sim.Error](err); ok {
		return failure{fmt.Errorf("%w\nTo see its events: %s", replicationError(fault), r.traceCommand(fault))}
	}
	if ctx.Err() != nil {
		return failure{fmt.Errorf("interrupted %s%s", m.reached(), r.saving.afterInterruption())}
	}
	return otherwise
}

// outOfMemory is the error of a run that has stopped with so many replications.
func (r *runner) outOfMemory(err error, replications int) error {
	cure := "Use more memory, or fewer workers, scenarios or replications"
	if fault, ok := errors.AsType[*sim.Error](err); ok {
		err, cure = replicationError(fault), "See whether a queue grows without bound, or use fewer workers"
	}
	kept := "There are no results"
	if replications > 0 {
		kept = "The results have the " + counted(replications, "replication", "replications") + " that had finished"
	}
	if replications > 0 && r.saving.out != "" {
		kept += ", and with more memory the same command carries on from " + r.saving.out
	}
	return systemFailure(fmt.Errorf("out of memory: %w\n%s. %s", err, kept, cure))
}

func replicationError(e *sim.Error) error {
	scenario := ""
	if e.Scenario != "" {
		scenario = fmt.Sprintf(" of scenario %q", e.Scenario)
	}
	return fmt.Errorf("replication %d%s failed near time %.6g: %s", e.Replication, scenario, e.Time, libraryWords.Replace(e.Cause.Error()))
}

// refusal is the error for a study that could not start.
func refusal(err error) error {
	return badInput{errors.New(libraryWords.Replace(err.Error()))}
}

var libraryWords = strings.NewReplacer(
	"sim: Options.Replications", "the number of replications", "with Antithetic", "for antithetic pairs",
	"Options.Limit", "the run's limit", "Options.BreakLock", "--break-lock", "sim: ", "", "qnet: ", "", "pilot: ", "",
)

// runWords returns a command that runs the same model with the same seed.
func (r *runner) runWords() []string {
	words := []string{"lockstep", "run", r.file}
	for _, setting := range r.model.settings {
		words = append(words, "--set", setting)
	}
	if r.Flags().Changed("seed") {
		words = append(words, "--seed", fmt.Sprint(r.seed))
	}
	return words
}

func (r *runner) traceCommand(e *sim.Error) string {
	words := r.runWords()
	if e.Scenario != "" {
		words = append(words, "--scenario", e.Scenario)
	}
	return shellLine(append(words, "--trace", fmt.Sprint(e.Replication)))
}

var plainWord = regexp.MustCompile(`^[\pL\pN_./=,:+%@-]+$`)

// shellWord quotes a word, if a shell would not take it as it is.
func shellWord(word string) string {
	if plainWord.MatchString(word) {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}

func shellLine(words []string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = shellWord(word)
	}
	return strings.Join(quoted, " ")
}
