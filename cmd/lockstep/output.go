package main

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lockstep/lockstep/internal/text/columns"
	"github.com/lockstep/lockstep/internal/text/escape"
)

// write prints text or JSON. It escapes the characters that would disturb a terminal.
func write(w io.Writer, text string) error {
	if _, err := io.WriteString(w, escape.Text(text)); err != nil {
		return failure{err}
	}
	return nil
}

// A jsonReport is what a command prints with --json. The keys are part of the released interface.
type jsonReport interface {
	holdReport | markovReport | cpuReport | studyReport | traceReport | checkReport | pilotReport |
		speculateReport | cqnReport | workTraceReport | switchReport | hypercubeReport
}

func writeJSON[T jsonReport](w io.Writer, report T) error {
	text, err := json.MarshalIndent(report, "", "  ")
	if err != nil {
		return failure{err}
	}
	return write(w, string(text)+"\n")
}

// printReport prints report as JSON if --json is given, and otherwise prints text.
func printReport[T jsonReport](command *cobra.Command, o *globalOptions, report T, text string) error {
	if o.json {
		return writeJSON(command.OutOrStdout(), report)
	}
	return write(command.OutOrStdout(), text)
}

// ifFinite returns a pointer to x, or nil if x is infinite or NaN. JSON cannot hold those, and gets
// null.
func ifFinite(x float64) *float64 {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return nil
	}
	return &x
}

// orDash formats *x for a table, or returns a dash if x is nil.
func orDash(format string, x *float64) string {
	if x == nil {
		return "-"
	}
	return fmt.Sprintf(format, *x)
}

// table lays out rows of cells. The first column is aligned left, and the others, which hold numbers,
// right.
func table(rows [][]string) string {
	widths := columns.Widths(rows)
	var text strings.Builder
	for _, row := range rows {
		text.WriteString(escape.Line(row[0]) + columns.Pad(row[0], widths[0]))
		for i, cell := range row[1:] {
			text.WriteString("  " + columns.Pad(cell, widths[i+1]) + escape.Line(cell))
		}
		text.WriteString("\n")
	}
	return text.String()
}

// warn prints each warning on a line.
func warn(w io.Writer, warnings []string) {
	for _, warning := range warnings {
		_, _ = fmt.Fprintln(w, "warning:", escape.Line(warning)) // a lost warning is no reason to stop
	}
}
