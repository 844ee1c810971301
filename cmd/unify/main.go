// Unify writes SIMD forms of the Go functions and methods that are marked
// //lockstep:unify. Add it to a module, and run it by go generate:
//
//	go get -tool github.com/lockstep/lockstep/cmd/unify
//
//	//go:generate go tool unify
//
// It exits with 0 on success, 1 if it cannot write, -check finds stale files or -strict a
// warning, and 2 for bad usage or source that it cannot unify. The flags are described by
// -help and in docs/unify.md.
package main

import (
	"errors"
	"flag"
	"fmt"
	"go/scanner"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/lockstep/lockstep/gen/unify"
)

const usage = `Usage: unify [flags] [packages]

Unify writes AVX-512, AVX2, NEON and pure-Go forms of the functions and methods
that are marked //lockstep:unify, by default in the current directory's package.

`

func main() { os.Exit(run(os.Args[1:], os.Stdout, os.Stderr)) }

// run returns the exit status.
func run(args []string, stdout, stderr io.Writer) int {
	options := unify.Options{Printed: stdout}
	flags := flag.NewFlagSet("unify", flag.ContinueOnError)
	flags.SetOutput(stderr)
	flags.Usage = func() {
		say(stderr, strings.TrimSuffix(usage, "\n"))
		flags.PrintDefaults()
	}
	check := flags.Bool("check", false, "write nothing, and fail if a generated file is out of date")
	strict := flags.Bool("strict", false, "fail if there is a warning, such as of a copy that is changed and then dropped")
	explain := flags.Bool("explain", false, "write nothing, and list the lines that cost most, and then the gathers, scatters, divergent loops and fusible sums")
	flags.BoolVar(&options.Library, "library", false, "let unified code in other modules call this package, even if nothing is marked")
	flags.StringVar(&options.PrintAfter, "print", "", "write nothing, and show each kernel after the optimizer's `pass`: "+strings.Join(unify.Passes(), ", "))
	flags.BoolVar(&options.Verify, "verify", false, "check the optimizer's work after each pass")
	if err := flags.Parse(args); errors.Is(err, flag.ErrHelp) {
		return 0
	} else if err != nil {
		return 2
	}
	patterns := flags.Args()
	if len(patterns) == 0 {
		patterns = []string{"."}
	}
	for _, pattern := range patterns {
		if strings.HasPrefix(pattern, "-") || strings.HasSuffix(pattern, ".go") {
			say(stderr, "unify: "+pattern+" is not a package; give the flags first, and then directories such as ./model or ./...")
			return 2
		}
	}

	out, err := unify.Generate(".", options, patterns...)
	if err != nil {
		report(stderr, err)
		return 2
	}
	warnings := out.Warnings()
	for _, w := range warnings {
		w.Pos.Filename = relative(w.Pos.Filename)
		say(stderr, fmt.Sprintf("%v: warning: %s", w.Pos, w.Msg))
	}
	if *strict && len(warnings) > 0 {
		return 1
	}
	if *explain {
		explainTo(stdout, out)
	}
	switch {
	case *check:
		err = checkFiles(out)
	case !*explain && options.PrintAfter == "":
		err = out.Write()
	}
	if err != nil {
		report(stderr, err)
		return 1
	}
	if out.Functions == 0 && !options.Library {
		say(stderr, "unify: nothing is marked in "+strings.Join(patterns, " ")+"; put //lockstep:unify above a function")
	}
	return 0
}

func explainTo(w io.Writer, out *unify.Output) {
	if costliest := out.Costliest(); len(costliest) > 0 {
		say(w, "The lines that cost most in lanes, if every branch runs in every event:")
		report(w, costliest)
	}
	if notes := out.Explain(); len(notes) > 0 {
		say(w, "All gathers, scatters, divergent loops and fusible sums:")
		report(w, notes)
	}
}

func checkFiles(out *unify.Output) error {
	stale, err := out.Stale()
	for _, path := range stale {
		err = errors.Join(err, fmt.Errorf("%s is out of date; run go generate", relative(path)))
	}
	return err
}

// report prints an error, or messages about the source as a compiler would.
func report(w io.Writer, err error) {
	messages, ok := errors.AsType[scanner.ErrorList](err)
	if !ok {
		for line := range strings.SplitSeq(err.Error(), "\n") {
			say(w, "unify: "+line)
		}
	}
	for _, m := range messages {
		m.Pos.Filename = relative(m.Pos.Filename)
		say(w, m.Error())
	}
}

func say(w io.Writer, line string) { _, _ = fmt.Fprintln(w, line) } // there is nowhere else to report to

// relative shortens a path that is at or near the working directory.
func relative(path string) string {
	dir, err := os.Getwd()
	if err != nil {
		return path
	}
	if short, err := filepath.Rel(dir, path); err == nil && len(short) < len(path) {
		return short
	}
	return path
}
