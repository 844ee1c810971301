package main

import (
	"errors"
	"strings"
)

// The type of an error decides the exit status. An error of neither type is bad usage: it has status 2,
// and its message points to --help.
type (
	// A failure is an error of a run that has started, or of writing its output. It has status 1.
	failure struct{ error }
	// badInput is an error in a file or a study, for which the help would be of no use. It has status 2.
	badInput struct{ error }
)

// exitStatus returns the exit status for err, which is not nil, and whether err is bad usage. Neither
// type unwraps, so the outermost one decides. If err joins one of each, badInput decides.
func exitStatus(err error) (status int, isUsage bool) {
	if _, ok := errors.AsType[badInput](err); ok {
		return 2, false
	}
	if _, ok := errors.AsType[failure](err); ok {
		return 1, false
	}
	return 2, true
}

// failed joins the errors that are not nil into a failure. It returns nil if there are none.
func failed(errs ...error) error {
	if err := errors.Join(errs...); err != nil {
		return failure{err}
	}
	return nil
}

// libraryFailure returns an error of the library as a failure, in the command's terms.
func libraryFailure(err error) error { return failure{errors.New(commandTerms.Replace(err.Error()))} }

// libraryRejection returns an error with which the library has refused to start as a badInput, in the
// command's terms.
func libraryRejection(err error) error {
	return badInput{errors.New(commandTerms.Replace(err.Error()))}
}

// commandTerms replaces the Go names in the library's messages by what a user of the command knows.
var commandTerms = strings.NewReplacer(
	"sim: Options.Replications", "the number of replications", "with Antithetic", "for antithetic pairs",
	"Options.Limit", "the run's limit", "Options.BreakLock", "--break-lock", "sim: ", "", "qnet: ", "", "pilot: ", "",
)
