// Unify writes SIMD forms of the Go functions, methods and models that are marked //lockstep:unify. Add
// it to a module, and run it by go generate:
//
//	go get -tool github.com/lockstep/lockstep/cmd/unify
//
//	//go:generate go tool unify
//
// The exit status is 0 on success. It is 1 if a file cannot be written, -check finds a stale file or
// -strict finds a warning, after which nothing is written. It is 2 for bad usage, or for source that
// cannot be unified. The flags are described by -help and in docs/reference/unify.md.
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

// run runs the command with the given arguments, and returns its exit status.
func run(args []string, stdout, stderr io.Writer) int {
	options := unify.Options{Printed: stdout}
	flags := flag.NewFlagSet("unify", flag.ContinueOnError)
	flags.SetOutput(stderr)
	flags.Usage = func() {
		printLine(stderr, strings.TrimSuffix(usage, "\n"))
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
			printLine(stderr, "unify: "+pattern+" is not a package; give the flags first, and then directories such as ./model or ./...")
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
		printLine(stderr, fmt.Sprintf("%v: warning: %s", w.Pos, w.Msg))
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
		printLine(stderr, "unify: nothing is marked in "+strings.Join(patterns, " ")+"; put //lockstep:unify above a function")
	}
	return 0
}

// explainTo prints the report of -explain.
func explainTo(w io.Writer, out *unify.Output) {
	if costliest := out.Costliest(); len(costliest) > 0 {
		printLine(w, "The lines that cost most in lanes, if every branch runs in every event:")
		report(w, costliest)
	}
	if notes := out.Explain(); len(notes) > 0 {
		printLine(w, "All gathers, scatters, divergent loops and fusible sums:")
		report(w, notes)
	}
}

// checkFiles returns an error that lists the generated files that are out of date, if there are any.
func checkFiles(out *unify.Output) error {
	stale, err := out.Stale()
	for _, path := range stale {
		err = errors.Join(err, fmt.Errorf("%s is out of date; run go generate", relative(path)))
	}
	return err
}

// report prints err. Errors in the source are printed as a compiler would, each with its position.
func report(w io.Writer, err error) {
	messages, ok := errors.AsType[scanner.ErrorList](err)
	if !ok {
		for line := range strings.SplitSeq(err.Error(), "\n") {
			printLine(w, "unify: "+line)
		}
	}
	for _, m := range messages {
		m.Pos.Filename = relative(m.Pos.Filename)
		printLine(w, m.Error())
	}
}

func printLine(w io.Writer, line string) { _, _ = fmt.Fprintln(w, line) } // a failure to print cannot be reported either

// relative returns path relative to the working directory, if that is shorter.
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
