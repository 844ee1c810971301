package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/lockstep/lockstep/cmd/lockstep/internal/metricfilter"
	"github.com/lockstep/lockstep/cmd/lockstep/internal/outputs"
	"github.com/lockstep/lockstep/cmd/lockstep/internal/shell"
	"github.com/lockstep/lockstep/cmd/lockstep/internal/terminal"
	"github.com/lockstep/lockstep/internal/system/outfile"
	"github.com/lockstep/lockstep/internal/text/escape"
	"github.com/lockstep/lockstep/sim"
)

// resultFlags are the flags of run and merge that choose the form of the results.
type resultFlags struct {
	*globalOptions
	csv  string // a file, or standardOutput
	each bool   // give the values of each replication
	show metricfilter.Filter
}

// standardOutput is the value of --csv when the flag names no file.
const standardOutput = "-"

func (f *resultFlags) add(flags *pflag.FlagSet) {
	flags.StringArrayVar((*[]string)(&f.show), "show", nil, "limit the table to the metrics that match a `pattern`, in which * is any text; may be repeated; files still get all metrics")
	flags.Var(parsed(&f.csv, "", parseCSVTarget), "csv", "print CSV in place of the table; or, as --csv=FILE with the equals sign, write it to a `file` and print the table")
	flags.Lookup("csv").NoOptDefVal = standardOutput
	flags.BoolVar(&f.each, "each", false, "with --csv or --json, give the values of each replication")
}

func parseCSVTarget(text string) (string, error) {
	if text == standardOutput {
		return text, nil
	}
	return parseFileName(text)
}

// checkArguments rejects flags that conflict with each other, and a CSV file among args that was meant
// as the value of --csv.
func (f *resultFlags) checkArguments(args []string) error {
	stray := slices.IndexFunc(args, func(path string) bool { return strings.EqualFold(filepath.Ext(path), ".csv") })
	switch {
	case f.csv == standardOutput && stray >= 0:
		return fmt.Errorf("--csv takes its file after an equals sign; write --csv=%s", shell.Quote(args[stray]))
	case f.csv == standardOutput && f.json:
		return errors.New("--csv and --json would both go to standard output; drop one, or write --csv=FILE")
	case f.each && f.csv == "" && !f.json:
		return errors.New("the table cannot show each replication; with --each, add --csv or --json")
	case len(f.show) > 0 && !f.tabular():
		return errors.New("--show chooses the rows of the table, but JSON and CSV always have every metric; drop --show, or write the CSV with --csv=FILE")
	}
	return nil
}

// checkShow rejects a pattern of --show that matches none of the metrics' names.
func (f *resultFlags) checkShow(names []string) error {
	if err := f.show.Check(names); err != nil {
		return badInput{fmt.Errorf("--show: %w", err)}
	}
	return nil
}

// checkOutputs rejects an output that cannot be written, or would overwrite an input or another output.
// The outputs are the file of --csv, and out and report, which are the paths of --out and --report. A
// path is empty if its flag was not given.
func (f *resultFlags) checkOutputs(inputs []string, out, report string) error {
	files := []outputs.File{{Flag: "--out", Path: out, IsResultFile: true}, {Flag: "--report", Path: report}}
	if f.csv != standardOutput {
		files = append(files, outputs.File{Flag: "--csv", Path: f.csv})
	}
	if err := outputs.Check(inputs, files...); err != nil {
		return badInput{err}
	}
	return nil
}

// tabular reports whether standard output gets the table.
func (f *resultFlags) tabular() bool { return !f.json && f.csv != standardOutput }

// write writes the file of --csv, if there is one, and prints the results. It prints them even if the
// file fails.
func (f *resultFlags) write(ctx context.Context, stdout io.Writer, results sim.Results) (err error) {
	detail := sim.Summary
	if f.each {
		detail = sim.EachReplication
	}
	csv := func(w io.Writer) error { return results.WriteCSV(w, detail) }
	if f.csv != "" && f.csv != standardOutput {
		err = outfile.Write(ctx, f.csv, csv)
	}
	return failed(err, outfile.Stream(ctx, stdout, func(w io.Writer) error {
		switch {
		case f.json:
			return results.WriteJSON(w, detail)
		case f.csv == standardOutput && terminal.Is(stdout):
			return withEscapedNames(results).WriteCSV(w, detail)
		case f.csv == standardOutput:
			return csv(w)
		}
		shown := withoutWarnings(f.show.Apply(results))
		if width, ok := terminal.Width(stdout); ok {
			return write(w, shown.Table(width))
		}
		return write(w, shown.String())
	}))
}

// withoutWarnings returns copies of results whose table lists no warnings, since the command prints
// those on standard error.
func withoutWarnings(results sim.Results) (bare sim.Results) {
	for _, r := range results {
		c := *r
		c.Warnings = nil
		bare = append(bare, &c)
	}
	return bare
}

// withEscapedNames returns copies of results whose names are safe to print as CSV on a terminal. CSV
// that goes anywhere else is data, and keeps the names as they are.
func withEscapedNames(results sim.Results) (shown sim.Results) {
	for _, r := range results {
		c := *r
		c.Scenario, c.Metrics = escape.Line(r.Scenario), slices.Clone(r.Metrics)
		for i, m := range c.Metrics {
			c.Metrics[i].Name = escape.Line(m.Name)
		}
		shown = append(shown, &c)
	}
	return shown
}

// warnAfter prints the warnings of results, except those in printed, which were shown before the run.
// Of very many, it prints the first and counts the rest.
func warnAfter(w io.Writer, results sim.Results, printed []string) {
	const maxWarnings = 60
	rest := slices.DeleteFunc(results.Warnings(), func(warning string) bool { return slices.Contains(printed, warning) })
	if len(rest) > maxWarnings {
		rest = append(rest[:maxWarnings-1], fmt.Sprintf("there are %d more warnings, which --json lists", len(rest)-maxWarnings+1))
	}
	warn(w, rest)
}
