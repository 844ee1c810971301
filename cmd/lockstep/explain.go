package main

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/lockstep/lockstep/sim"
)

// explain puts an interruption or a replication's failure in the command's words. For
// any other error it returns otherwise.
func (r *runner) explain(ctx context.Context, err error, m *meter, otherwise error) error {
	if fault, ok := errors.AsType[*sim.Error](err); ok {
		return failure{fmt.Errorf("%w\nTo see its events: %s", replicationError(fault), r.traceCommand(fault))}
	}
	if ctx.Err() != nil {
		return failure{fmt.Errorf("interrupted %s%s", m.reached(), r.saving.afterInterruption())}
	}
	return otherwise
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
