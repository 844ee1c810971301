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
	"github.com/lockstep/lockstep/internal/system/outfile"
	"github.com/lockstep/lockstep/internal/text/escape"
	"github.com/lockstep/lockstep/sim"
)

// resultFlags say in which form to give results.
type resultFlags struct {
	*options
	csv  string // a file, or standardOutput
	each bool
	show metricfilter.Filter
}

const standardOutput = "-"

func (f *resultFlags) add(flags *pflag.FlagSet) {
	flags.StringArrayVar((*[]string)(&f.show), "show", nil, "limit the table to the metrics that match a `pattern`, in which * is any text; may be repeated; files still get all metrics")
	flags.Var(parsed(&f.csv, "", csvTarget), "csv", "print CSV in place of the table; --csv=FILE writes it to a `file` instead")
	flags.Lookup("csv").NoOptDefVal = standardOutput
	flags.BoolVar(&f.each, "each", false, "with --csv or --json, give the values of each replication")
}

func csvTarget(text string) (string, error) {
	if text == standardOutput {
		return text, nil
	}
	return fileName(text)
}

// A namedFile is a path, and the flag or the words by which an error speaks of it.
type namedFile struct{ name, path string }

// checkArguments refuses flags that do not go together, or with the command's arguments.
func (f *resultFlags) checkArguments(args []string) error {
	stray := slices.IndexFunc(args, func(path string) bool { return strings.EqualFold(filepath.Ext(path), ".csv") })
	switch {
	case f.csv == standardOutput && stray >= 0:
		return fmt.Errorf("--csv takes its file after an equals sign; write --csv=%s", shellWord(args[stray]))
	case f.csv == standardOutput && f.json:
		return errors.New("--csv and --json would both go to standard output; drop one, or write --csv=FILE")
	case f.each && f.csv == "" && !f.json:
		return errors.New("--each has no table; add --csv or --json")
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

// check refuses outputs that could not be written, or would replace an input or each other.
func (f *resultFlags) check(inputs []string, outputs ...namedFile) error {
	if f.csv != standardOutput {
		outputs = append(outputs, namedFile{"--csv", f.csv})
	}
	var taken []namedFile
	for _, path := range inputs {
		taken = append(taken, namedFile{"the input", path})
	}
	for _, output := range outputs {
		if output.path == "" {
			continue
		}
		for _, other := range taken {
			if outfile.Same(output.path, other.path) {
				return badInput{fmt.Errorf("%s: %s is also %s; name another file", output.name, output.path, strings.Replace(other.name, "--", "the file of --", 1))}
			}
		}
		if output.name != "--out" && sim.IsResultFile(output.path) {
			return badInput{fmt.Errorf("%s: %s is a result file; name another, or delete it", output.name, output.path)}
		}
		if output.name == "--out" && outfile.IsStream(output.path) {
			return badInput{fmt.Errorf("--out: %s is an open descriptor, or gets this command's other output; give the result file a name of its own", output.path)}
		}
		if err := outfile.Check(output.path); err != nil {
			return badInput{fmt.Errorf("%s: %w", output.name, err)}
		}
		taken = append(taken, output)
	}
	return nil
}

// tabular reports whether standard output gets the table.
func (f *resultFlags) tabular() bool { return !f.json && f.csv != standardOutput }

// write writes the CSV file, and prints the results even if that fails.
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
		case f.csv == standardOutput && isTerminal(stdout):
			return withEscapedNames(results).WriteCSV(w, detail)
		case f.csv == standardOutput:
			return csv(w)
		}
		shown := withoutWarnings(f.show.Apply(results))
		if width, ok := terminalWidth(stdout); ok {
			return write(w, shown.Table(width))
		}
		return write(w, shown.String())
	}))
}

// withoutWarnings returns copies for the table. The command prints warnings on standard error.
func withoutWarnings(results sim.Results) (bare sim.Results) {
	for _, r := range results {
		c := *r
		c.Warnings, bare = nil, append(bare, &c)
	}
	return bare
}

// withEscapedNames returns copies for CSV on a terminal. Anywhere else it is data, and keeps its names.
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

// warnAfter prints the warnings of some results, but for those that were printed before the run.
func warnAfter(w io.Writer, results sim.Results, printed []string) {
	const most = 60
	rest := slices.DeleteFunc(results.Warnings(), func(warning string) bool { return slices.Contains(printed, warning) })
	if len(rest) > most {
		rest = append(rest[:most-1], fmt.Sprintf("there are %d more warnings, which --json lists", len(rest)-most+1))
	}
	warn(w, rest)
}
